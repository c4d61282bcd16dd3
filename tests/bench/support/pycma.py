"""pycma.py SIZE POPULATION GENERATIONS ROUNDS: prints pycma's version and median ms a generation."""
import statistics
import sys
import time

import cma
import numpy

size, population, generations, rounds = map(int, sys.argv[1:])


def milliseconds(seed):
    mean = numpy.random.default_rng(seed).normal(size=size)
    # Without bounds, which would slow it and flatter Perch.
    search = cma.CMAEvolutionStrategy(mean, 1, {"popsize": population, "seed": seed, "verbose": -9})
    began = time.perf_counter()
    for _ in range(generations):
        points = search.ask()
        search.tell(points, [x[0] ** 2 + x[1] ** 2 + x[-1] ** 2 for x in points])
    return (time.perf_counter() - began) * 1000 / generations


print(cma.__version__.split()[0], statistics.median(milliseconds(seed) for seed in range(1, rounds + 1)))
