"""Bi-Hamiltonian hierarchies. Within a series of densities, H1 δh_{n+1} = H0 δh_n; the flows are those of H0."""
