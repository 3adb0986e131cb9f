"""λ-brackets, their axioms, and the Hamiltonian calculus.

A λ-bracket on the fields is a matrix with {u_i λ u_j} = H_ji(λ), extended by sesquilinearity,

    {∂f λ g} = −λ{f λ g},        {f λ ∂g} = (λ + ∂){f λ g},

and the Leibniz rules. It makes a Poisson vertex algebra if it obeys

    skew-symmetry   {f λ g} + {g −λ−∂ f} = 0,
    Jacobi          {f λ {g μ h}} − {g μ {f λ h}} − {{f λ g} λ+μ h} = 0.
"""
