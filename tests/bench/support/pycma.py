"""pycma.py SIZE POPULATION GENERATIONS ROUNDS [BOUND]: prints pycma's version and median ms a generation."""
import statistics
import sys
import time

import cma
import numpy

size, population, generations, rounds, *bound = map(int, sys.argv[1:])
bounds = [-bound[0], bound[0]] if bound else [None, None]


def milliseconds(seed):
    mean = numpy.random.default_rng(seed).normal(size=size)
    options = {"popsize": population, "bounds": bounds, "seed": seed, "verbose": -9}
    search = cma.CMAEvolutionStrategy(mean, 1, options)
    began = time.perf_counter()
    for _ in range(generations):
        points = search.ask()
        search.tell(points, [x[0] ** 2 + x[1] ** 2 + x[-1] ** 2 for x in points])
    return (time.perf_counter() - began) * 1000 / generations


print(cma.__version__.split()[0], statistics.median(milliseconds(seed) for seed in range(1, rounds + 1)))
