"""The figures that Duan, An and Mo measured on 28 ranks, by model."""

# Iterations, residual and seconds, with GCR on the saddle point system and CG on the condensed one.
# Their block Jacobi could not be set up on the saddle point system.
METHODS: dict[tuple[str, str], list[tuple[int, float, float]]] = {
    ("gcr", "jacobi"): [(2000, 7.25e-2, 7.06), (2000, 8.77e-2, 6.62), (2000, 7.05e-2, 7.87)],
    ("gcr", "schwarz"): [(2000, 6.44e-5, 32.02), (2000, 4.93e-8, 30.84), (2000, 7.78e-7, 33.14)],
    ("gcr", "amg"): [(2000, 8.54e-6, 25.48), (2000, 6.49e-7, 25.74), (2000, 6.51e-1, 28.64)],
    ("gcr", "sor"): [(2000, 6.80e-2, 9.29), (2000, 5.69e-2, 9.25), (2000, 6.44e-2, 10.32)],
    ("gcr", "simple"): [(2000, 9.99e-1, 53.39), (261, 9.47e-9, 8.17), (2000, 9.99e-1, 60.9)],
    ("cg", "jacobi"): [(2000, 7.54e-3, 5.55), (2000, 6.21e-2, 5.93), (2000, 2.07e-2, 5.36)],
    ("cg", "block jacobi"): [(776, 9.28e-9, 10.18), (728, 9.75e-9, 9.54), (737, 9.92e-9, 10.43)],
    ("cg", "schwarz"): [(514, 8.97e-9, 11.89), (489, 9.41e-9, 11.07), (452, 8.43e-9, 11.69)],
    ("cg", "amg"): [(21, 6.98e-9, 1.34), (20, 3.97e-9, 1.39), (22, 3.86e-9, 1.18)],
    ("cg", "sor"): [(2000, 1.99e-4, 8.31), (2000, 4.51e-4, 8.21), (2000, 3.51e-4, 8.34)],
}

# Condensation's share of condensation and solve, in per cent, as printed.
SHARES = {"block jacobi": [7.96, 8.71, 7.94], "schwarz": [7.83, 7.60, 7.15], "amg": [39.64, 39.57, 43.27]}

# Unknowns, iterations, and seconds for condensation and solve, at the first three of their four sizes.
SIZES = [
    [(5661334, 24, 15.35), (10078520, 23, 21.98), (22483048, 26, 44.17)],
    [(5661334, 22, 14.40), (10078520, 22, 22.17), (22483048, 25, 44.13)],
    [(5351164, 24, 15.31), (11369428, 23, 27.73), (22465866, 25, 49.39)],
]
