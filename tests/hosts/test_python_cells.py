"""Blocks of cells in the Python package."""

import gc
import inspect
import os
import signal
import threading
import warnings

import numpy as np
import pandas
import xarray
from numpy.testing import assert_allclose, assert_array_equal

from hosts.python_host import Host
from wavekin import Solver, Status, WaveKinError, WaveKinWarning

POLAR = "grid = polar\nmedium = capillary\npoints = 8\nangles = 6\nk_min = 0.5\nk_max = 4\nrtol = 1e-7\natol = 1e-9"
CELLS = (2, 3)
PADDING = -7.0


def unlike_cells(solver, cells=CELLS):
    random = np.random.default_rng(6)
    return np.exp(-solver.k) * random.uniform(0.5, 1.5, (*cells, *solver.shape))


def layouts():
    """Memory full of padding, and a view of it with the shape (2, 3, 6, 8) or (2, 3, 48)."""
    for shape, view in [((2, 3, 6, 8), lambda a: a),
                        ((2, 3, 50), lambda a: a[..., 1:49]),
                        ((4, 6, 6, 16), lambda a: a[1:3, ::2, :, ::2]),
                        ((6, 8, 2, 3), lambda a: a.transpose(2, 3, 0, 1)),
                        ((6, 8, 4, 2), lambda a: a[:, :, :3].transpose(3, 2, 0, 1))]:
        memory = np.full(shape, PADDING)
        yield memory, view(memory)


class Cells(Host):
    def setUp(self):
        super().setUp()
        self.solver = Solver(POLAR)
        self.start = unlike_cells(self.solver)

    def alone(self, f, span, **settings):
        solver = Solver(POLAR)
        for name, value in {"values": f, **settings}.items():
            solver[name] = value
        solver.advance(span)
        return solver.values

    def test_every_layout_meets_one_solver_for_each_cell(self):
        random = np.random.default_rng(7)
        strength, source = random.uniform(0.5, 2, CELLS), self.start[::-1] * random.random(self.start.shape)
        damping, active = random.random(self.solver.shape), np.arange(6).reshape(CELLS) != 1
        expected = self.start.copy()
        for cell in map(tuple, np.argwhere(active)):
            expected[cell] = self.alone(self.start[cell], 0.1, strength=strength[cell], source=source[cell],
                                        damping=damping)
        for memory, f in layouts():
            f[...] = self.start.reshape(f.shape)
            block = self.solver.cells(f)
            block.strength, block.active = strength, active
            block.source, block.damping = source.reshape(f.shape), damping
            linewidth = block.zeros()
            q = block.collision(linewidth=linewidth)
            self.solver.values = self.start[1, 0]
            assert_allclose(q[1, 0].ravel(), strength[1, 0] * self.solver.collision().ravel(), 1e-9, 1e-12)
            assert_allclose(linewidth[1, 0].ravel(), strength[1, 0] * self.solver.linewidth.ravel(), 1e-9)
            block.advance(0.1)
            assert_allclose(f.reshape(expected.shape), expected, 1e-4)
            assert_array_equal(f[0, 1].ravel(), self.start[0, 1].ravel())
            self.assertEqual((memory == PADDING).sum(), memory.size - f.size)
            assert_array_equal(block.strength, strength)
            assert_array_equal(block.source, source.reshape(f.shape))
            assert_array_equal(block.steps > 0, active)
            energy = (expected * self.solver.omega * self.solver.volume).sum((2, 3))
            assert_allclose(block.energy[active], energy[active], 1e-5)
            self.assertEqual((block.shape, block.cells, block.size, block.f is f), (CELLS, 6, 48, True))

    def test_what_two_strides_cannot_describe_is_refused(self):
        f = self.start
        for bad, error, phrase in [
                (f.tolist(), TypeError, "in place"), (f.astype("f4"), TypeError, "float64"),
                (f.astype(">f8"), TypeError, "byte order"), (pandas.DataFrame(f.reshape(6, 48)), TypeError, "in place"),
                (f.transpose(2, 3, 0, 1), ValueError, "moveaxis"), (f[::-1], ValueError, "backwards"),
                (np.broadcast_to(f[0, 0], f.shape), ValueError, "repeats"), (f[:, :2], ValueError, "active"),
                (np.asfortranarray(f), ValueError, "k fastest"), (np.zeros((2, 6, 9))[..., :8], ValueError, "nodes"),
                (np.zeros(()), ValueError, "grid's")]:
            self.assertRaisesRegex(error, phrase, self.solver.cells, bad)
        block = self.solver.cells(f)
        self.assertRaisesRegex(ValueError, "strides", block.advance, 1, f=np.asfortranarray(f))
        self.assertRaisesRegex(ValueError, "strides", block.collision, q=np.zeros((6, 48)))
        for name, value in [("strength", np.ones((3, 2))), ("source", np.ones(CELLS)), ("damping", f.T)]:
            self.assertRaisesRegex(ValueError, "shape", setattr, block, name, value)
        self.assertRaises(WaveKinError, setattr, block, "strenght", 1)
        self.assertRaises(WaveKinError, setattr, block, "status", 0)
        f.flags.writeable = False
        self.assertRaisesRegex(ValueError, "read-only", block.advance, 1)
        self.solver.forcing = lambda *_: None
        self.assertRaisesRegex(WaveKinError, "forcing", self.solver.cells, f)

    def test_one_cell_and_another_array_of_the_layout(self):
        block, other = self.solver.cells(self.start[0, 0]), self.start[1, 2].copy()
        self.solver.close()
        gc.collect()
        block.strength = 2
        block.advance(0.1, f=other)
        assert_allclose(other, self.alone(self.start[1, 2], 0.2), 1e-4)
        self.assertEqual((block.shape, dict(inspect.getmembers(block))["cells"]), ((), 1))
        block.close()
        self.assertRaisesRegex(ValueError, "closed", block.advance, 1)

    def test_a_rank_may_hold_no_cells(self):
        block = self.solver.cells(self.start[:0])
        block.strength, block.source = 2, self.start[0, 0]
        block.advance(1)
        self.assertEqual((block.status.shape, block.collision().shape, block.span), ((0, 3), (0, 3, 6, 8), 0))

    def test_labels_tell_the_cells_from_the_nodes(self):
        places = [("y", [10, 20]), ("x", ["a", "b", "c"])]
        plain = xarray.DataArray(self.start.copy(), [*places, *self.solver.coords.items()])
        f = plain.transpose("theta", "k", "x", "y")
        f = f.copy(data=f.values.copy())
        strength = xarray.DataArray([[1, 2, 3], [4, 5, 6]], places)
        block = self.solver.cells(f)
        block.strength, block.source, block.damping = strength[::-1], plain[:, ::-1], plain[0, 0].T
        assert_array_equal(block.strength, strength.T)
        assert_array_equal(block.source, f)
        block.advance(0.05)
        expected = self.alone(plain[1, 0], 0.05, strength=4, source=plain[1, 0], damping=plain[0, 0])
        assert_allclose(f.sel(y=20, x="a"), expected, 1e-4)
        for bad, phrase in [(plain.isel(k=np.arange(8)[::-1]), "sortby"), (plain.rename(k="freq"), "freq"),
                            (plain.assign_coords(k=2 * plain.k), "'k'"), (plain.rename(y="kz"), "kz"),
                            (plain.assign_attrs(scale_factor=2), "decode_cf")]:
            self.assertRaisesRegex(ValueError, phrase, self.solver.cells, bad)
        self.assertRaisesRegex(ValueError, "'y'", setattr, block, "strength", strength.assign_coords(y=[10, 30]))

    def test_values_for_each_cell_are_not_taken_for_a_spectrum(self):
        f = xarray.DataArray(np.zeros((8, 8)), dims=("station", "k"))
        block = Solver(grid="radial", alpha=1.5, points=8).cells(f)
        self.assertRaisesRegex(ValueError, "station", setattr, block, "damping", f.sum("k"))

    def test_shapes_broadcast_unless_they_fit_two_ways(self):
        radial = Solver(grid="radial", alpha=1.5, points=8)
        for solver, cells, good, bad in [
                (radial, (7,), [(8,), (7, 1), (1, 8)], [(7,)]), (radial, (8,), [(8, 1), (1, 8), (8, 8)], [(8,)]),
                (self.solver, (8,), [(8, 1, 1), (6, 8), (6, 1)], [(8,)]), (self.solver, (48,), [(48, 1, 1)], [(48,)]),
                (self.solver, (6, 8), [(6, 8, 1, 1), (1, 1, 6, 8)], [(6, 8), (8,)])]:
            block = solver.cells(unlike_cells(solver, cells))
            for shape in good:
                block.damping = rate = np.random.default_rng(8).random(shape)
                assert_array_equal(block.damping, np.broadcast_to(rate, block.f.shape))
            for shape in bad:
                self.assertRaisesRegex(ValueError, r"rate\[:, None\]", setattr, block, "source", np.ones(shape))
        block = radial.cells(np.ones((2, 2, 8)))
        block.strength = [[1], [2]]
        assert_array_equal(block.strength, [[1, 1], [2, 2]])
        self.assertRaisesRegex(ValueError, "both", setattr, block, "strength", [1, 2])

    def test_a_write_to_a_copy_is_not_lost_in_silence(self):
        block = self.solver.cells(self.start)
        for name in ("strength", "active", "next_step", "source", "damping", "status"):
            self.assertRaisesRegex(ValueError, "read-only", block[name].__setitem__, 0, 5)
        self.assertTrue(self.solver.values.flags.writeable and block.zeros().flags.writeable)

    def test_masked_cells_are_land(self):
        f = np.ma.masked_array(self.start.copy())
        f[1, 1] = np.nan
        f[1, 1] = np.ma.masked
        block = self.solver.cells(f)
        block.advance(0.1)
        assert_array_equal(block.active, [[1, 1, 1], [1, 0, 1]])
        assert_allclose(f[1, 2], self.alone(self.start[1, 2], 0.1), 1e-4)
        f[0, 2, 3, 4] = np.ma.masked
        self.assertRaisesRegex(ValueError, r"cell \[0, 2\]", block.advance, 0.1)
        self.assertRaisesRegex(ValueError, r"cell \[0, 2\]", self.solver.cells, f)

    def test_a_cell_fails_alone(self):
        f = self.start.copy()
        f[1, 1, 0, 0] = np.nan
        block, before = self.solver.cells(f), f.copy()
        self.assertFails(Status.WK_ERR_VALUE, "cell 4", lambda: block.advance(0.1))
        assert_array_equal(block.status, [[0, 0, 0], [0, Status.WK_ERR_VALUE, 0]])
        assert_array_equal((f == before).any((2, 3)), block.status != 0)

    def test_settling(self):
        block = self.solver.cells(self.start)
        block.source, block.damping = self.start.copy(), self.solver.k**4
        block.settle(1e-10)
        assert_allclose(block.collision() + block.source, block.damping * self.start, 1e-6)

    def test_progress_and_signals_stop_a_call(self):
        start = unlike_cells(self.solver, (200,))
        f, shares = start.copy(), []
        block = self.solver.cells(f)
        block.advance(0.01, lambda share: shares.append(share) or share > 0)
        assert_array_equal((f == start).all((1, 2)), block.status == Status.WK_STOPPED)
        self.assertTrue(0 < shares[-1] < 1 and block.status.any())
        self.assertRaises(ZeroDivisionError, block.advance, 0.01, lambda _: 1 / 0)
        self.assertRaises(WaveKinError, block.advance, 0.01, lambda _: block.close())
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        block = self.solver.cells(unlike_cells(self.solver, (20000,)))
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGINT)).start()
            block.advance(1)
        self.assertEqual(block.status[-1], Status.WK_STOPPED)

    def test_a_doubt_is_issued_once_and_costs_little(self):
        f = np.zeros((5, *self.solver.shape))
        f[3] = 1e-6
        block, asked = self.solver.cells(f), []
        ask = block._warnings_of
        block._warnings_of = lambda memory: asked.append(1) or ask(memory)
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            for step in range(100):
                f[1] = 1e-6 * (step > 50)
                block.advance(1e-6)
        self.assertEqual({(each.category, each.filename) for each in seen}, {(WaveKinWarning, __file__)})
        self.assertEqual(sum("k_max" in str(each.message) for each in seen), 1)
        self.assertIn("k_max", block.warnings)
        self.assertTrue(2 < len(asked) and (len(asked) - 2) * block.cells <= block.evaluations / 20)
