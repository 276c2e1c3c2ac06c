"""The schedulers again, as plain NumPy transcriptions of their equations.

They share no code with the kernels and use none of their shortcuts. The tests hold the two to the
same decisions, and the benchmark times one against the other.
"""
