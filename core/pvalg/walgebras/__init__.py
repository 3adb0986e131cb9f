"""Classical affine W-algebras W(g, f): brackets, generators and the Virasoro element.

For the form c·tr the brackets are c·H(w/c), where H is that of the trace form. So all the heavy work is done
with c = 1. Weights and degrees are doubled within this package, to keep them integers.
"""
