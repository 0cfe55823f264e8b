C = np.array([[1., 1, 1],
 (1, -1, 1), {1, 1, -1}], dtype=int)
