"""The Sudoku, against a search by brute force."""

import math
from itertools import product

import numpy as np
from support import aer_frequencies, assert_close


def solutions(puzzle):
    blanks = [place for place, cell in enumerate(puzzle) if not cell]
    for digits in product(range(1, 5), repeat=len(blanks)):
        grid = np.array(puzzle)
        grid[blanks] = digits
        rows = grid.reshape(4, 4)
        boxes = grid.reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4)
        if all(len({*group}) == 4 for group in (*rows, *rows.T, *boxes)):
            yield grid.tolist()


def test_the_puzzle_has_just_the_solution_that_its_own_test_looks_for(example):
    sudoku = example("sudoku")
    assert list(solutions(sudoku.evaluate("puzzle"))) == [sudoku.evaluate("solution")]


def test_aer_solves_the_export_of_a_puzzle_with_two_blanks(example):
    puzzle = [1, 0, 0, 4, 3, 4, 1, 2, 2, 1, 4, 3, 4, 3, 2, 1]
    ((_, a, b, *_),) = solutions(puzzle)
    found = aer_frequencies(example("sudoku").to_qiskit(f"solve {puzzle}"), 400)
    wanted = {f"{a - 1:02b}{b - 1:02b}": math.sin(7 * math.asin(1 / 4)) ** 2}
    assert_close(found, wanted, 0.05)
