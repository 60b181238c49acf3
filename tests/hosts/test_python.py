"""The Python package, as its users call it."""

import copy
import gc
import inspect
import threading
import warnings
import weakref

import numpy as np

from hosts.python_host import Host, lopsided, wavekin
from wavekin import Solver, Status, WaveKinError, WaveKinWarning


class Python(Host):
    def test_the_papers_maximum_draws_no_warning(self):
        warnings.simplefilter("error")
        solver = Solver(points=64)
        solver.values = np.exp(-solver.k**2)
        solver.advance(1.008)
        self.assertEqual((round(solver.values.max(), 3), solver.steps, solver.time), (1.370, 2016, 1.008))

    def test_arrays_have_the_grids_shape_with_the_first_axis_last(self):
        for options, shape in [("points = 8", (8, 8)), ("points = 6\ndim = 3", (6, 6, 6)),
                               ("grid = radial\npoints = 9\nalpha = 1.5", (9,)),
                               ("grid = polar\npoints = 9\nangles = 6\nalpha = 1.5", (6, 9)),
                               ("grid = quadrant\npoints = 9\npoints2 = 7\nmedium = rossby", (7, 9))]:
            solver = lopsided(Solver(options))
            self.assertEqual((solver.shape, solver.values.shape, solver.omega.shape), (shape,) * 3)
            np.testing.assert_array_equal(solver.kx.reshape(-1, shape[-1])[0], solver.axis)
            self.assertAlmostEqual((solver.values * solver.omega * solver.volume).sum() / solver.energy, 1)
            self.assertEqual(([*solver.coords], solver.velocity_x.shape), (solver.axis_names.split()[::-1], shape))
            self.assertEqual(solver.energy_flux.shape, solver.shell_k.shape)

    def test_any_layout_is_taken_and_nothing_is_guessed(self):
        solver = Solver(points=8)
        f = np.random.default_rng(1).integers(0, 9, (8, 8))
        for given in (f, np.asfortranarray(f), f.astype(">f4"), f.tolist(), f.ravel(), np.repeat(f, 2, 1)[:, ::2]):
            solver.values = 0
            solver.values = given
            np.testing.assert_array_equal(solver.values, f)
            np.testing.assert_array_equal(solver.collision(given).ravel(), solver.collision().ravel())
        for bad, error in [(f[0], ValueError), (f.reshape(4, 16), ValueError), (f * 1j, TypeError), ("1", TypeError),
                           (None, TypeError), (np.ma.masked_equal(f, 3), ValueError), (np.nan, WaveKinError)]:
            with self.assertRaises(error):
                solver.values = bad
        np.testing.assert_array_equal(solver.values, f)
        solver.coeffs *= 2
        expected = np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(2 * f))) / 64
        np.testing.assert_allclose(solver.coeffs, expected, atol=1e-14)

    def test_options_come_from_the_library(self):
        self.assertEqual(wavekin.options()["dt"].default, "0.0005")
        solver = Solver("dt = 1d-3", points=np.int32(8), alpha=np.float32(1.5), scheme="conservative")
        self.assertEqual((solver.dt, solver["points"], solver.alpha, solver.integrator), (1e-3, 8, 1.5, "rkc"))
        self.assertEqual(Solver(solver.options).options, solver.options)
        self.assertLessEqual(set(wavekin.options()), set(dir(solver)))
        self.assertRegex(wavekin.version(), r"^1\.\d+\.\d+$")

    def test_mistakes_are_exceptions(self):
        solver = Solver(points=8)
        self.assertFails(Status.WK_ERR_NAME, "'points'", lambda: Solver(piunts=8))
        self.assertFails(Status.WK_ERR_VALUE, "dim", lambda: Solver(dim=5))
        self.assertFails(Status.WK_ERR_MEMORY, "memory_limit", lambda: Solver(memory_limit=1000))
        self.assertFails(Status.WK_ERR_CONFLICT, "one axis", lambda: Solver(grid="radial", alpha=2, points=8).axis2)
        self.assertRaisesRegex(AttributeError, "'energy'", lambda: solver.enegry)
        self.assertRaises(WaveKinError, setattr, solver, "energy", 1)
        self.assertRaises(WaveKinError, setattr, solver, "value", np.ones((8, 8)))
        for keywords, error in [({"points": 2**64 + 8}, OverflowError), ({"points": True}, TypeError),
                                ({"alpha": abs}, TypeError), ({"scheme": "spectral\0x"}, ValueError)]:
            self.assertRaises(error, Solver, **keywords)
        self.assertRaises(TypeError, solver.step, 1.5)
        self.assertRaises(TypeError, copy.copy, solver)

    def test_the_jacobian_matches_differences(self):
        solver = lopsided(Solver(grid="polar", medium="capillary", points=12, angles=6, k_min=0.3, k_max=2))
        f = solver.values + 1
        change = np.random.default_rng(2).normal(size=f.shape) * 1e-6
        expected = (solver.collision(f + change) - solver.collision(f - change)).ravel() / 2
        self.assertLess(abs(solver.jacobian(f) @ change.ravel() - expected).max(), 1e-6 * abs(expected).max())

    def test_settling_and_its_refusal(self):
        solver = Solver(grid="radial", medium="capillary", k_min=1, k_max=1e5, points=128)
        solver.source = np.exp(-(np.log(solver.k / 5) / 0.3)**2)
        self.assertFails(Status.WK_ERR_UNSTEADY, "damping", solver.settle)
        solver.damping = 5 * (2 / solver.k)**8 + 1700 * (solver.k / 30000)**6
        seen = []
        solver.settle(progress=lambda _: seen.append(solver.residual))
        self.assertTrue(seen[0] > 0.1 and seen[-1] < 1e-8)
        self.assertAlmostEqual(np.polyfit(np.log(solver.k[55:70]), np.log(solver.values[55:70]), 1)[0], -4.25, 3)

    def test_media_as_functions(self):
        def drift(k1, k2, k3):
            return np.pi * abs(k1[0] * k2[0] * k3[0]) * (k2[0] * k3[0] > 0)

        for grid, built_in, own in [
            ("points = 16", {"alpha": 1.5, "rho": 2},
             {"dispersion": lambda k: k**1.5, "kernel": lambda a, b, c: (a * b * c)**3}),
            ("grid = quadrant\npoints = 16\nequation = three_wave", {"medium": "petviashvili"},
             {"vector_dispersion": lambda k: abs(k[0]) * k[-1]**2, "vector_kernel": drift}),
        ]:
            expected = lopsided(Solver(grid, **built_in)).collision()
            self.assertLess(abs(lopsided(Solver(grid, **own)).collision() - expected).max(), 1e-9 * abs(expected).max())

    def test_a_quartet_kernel_gets_its_legs_in_order(self):
        gas = "grid = radial\ndim = 3\npoints = 16\nk_min = 0.3\nk_max = 3\nalpha = 2\ncollisions = quartets"
        own = lopsided(Solver(gas, quartet_kernel=lambda a, b, c, d: 2 + (a * a + b * b - c * c - d * d)**2))
        built_in = lopsided(Solver(gas))
        built_in.strength4 = 2
        for name in ("linewidth", "action_flux"):
            np.testing.assert_allclose(own[name], built_in[name], 0, 1e-9 * abs(built_in[name]).max())
        self.assertRaises(ZeroDivisionError, Solver, gas, quartet_kernel=lambda *_: 1 / 0)

    def test_forcing_that_changes_in_time(self):
        def pulse(time, source, damping):
            source *= np.sin(time)**2
            damping[0] = 0

        solver = Solver(grid="polar", alpha=1.5, points=8, angles=4, strength=0, rtol=1e-8)
        solver.source = shape = np.random.default_rng(5).random(solver.shape)
        solver.forcing = pulse
        gc.collect()
        solver.advance(2)
        np.testing.assert_allclose(solver.values, shape * (1 - np.sin(4) / 4), 1e-6)
        np.testing.assert_array_equal(solver.source, shape)
        self.assertIs(solver.forcing, pulse)
        self.assertRaises(WaveKinError, solver.settle)
        for forcing, error in [(lambda *_: 1 / 0, ZeroDivisionError), (lambda t, source, _: t * source, TypeError),
                               (lambda *_: setattr(solver, "forcing", None), WaveKinError)]:
            solver.forcing = forcing
            self.assertRaises(error, solver.advance, 3)
            self.assertEqual(solver.time, 2)
        solver.forcing = lambda time, *_: time > 2.5
        solver.advance(3)
        self.assertLessEqual(solver.time, 2.5)
        solver.forcing = None
        solver.advance(3)
        np.testing.assert_allclose(solver.values, shape * (2 - np.sin(4) / 4), 1e-6)

    def test_a_callbacks_exception_comes_through(self):
        self.assertRaises(ZeroDivisionError, Solver, kernel=lambda *_: 1 / 0)
        self.assertRaises(TypeError, Solver, dispersion=lambda k: None)
        solver = lopsided(Solver(points=8))
        self.assertRaises(KeyError, solver.step, 9, lambda _: {}[0])
        self.assertRaises(WaveKinError, solver.step, 9, lambda _: solver.close())
        self.assertRaises(WaveKinError, solver.step, 9, lambda _: solver.step())
        solver.step(9, lambda _: solver.steps == 5)
        self.assertEqual(solver.steps, 5)

    def test_each_warning_is_given_once_at_the_callers_line(self):
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            Solver(points=8, s_max=200).step(2)
            solver = Solver(grid="radial", medium="capillary", points=16)
            solver.values = 1
            solver.step()
            solver.step()
        self.assertEqual([(each.category, each.filename) for each in seen], [(WaveKinWarning, __file__)] * 2)
        self.assertTrue("s_max" in str(seen[0].message) and "k_max" in str(seen[1].message))

    def test_inspection_passes_by_what_a_grid_lacks(self):
        radial = Solver(grid="radial", alpha=2, points=8)
        for solver in (radial, Solver(points=8)):
            members = dict(inspect.getmembers(solver))
            self.assertEqual((members["points"], "coeffs" in members), (8, solver is not radial))
        self.assertFalse(hasattr(radial, "axis2"))
        radial.close()
        self.assertIn("advance", dict(inspect.getmembers(radial)))

    def test_a_subclass_has_attributes_of_its_own(self):
        class Named(Solver):
            def __init__(self, label):
                self.label = label
                super().__init__(points=8)
                self.history, self.K = [], np.ones((8, 8))

            def set_hours(self, hours):
                self.time = 3600 * hours

            hours = property(None, set_hours)

        solver = Named("first")
        solver.label, solver.hours, solver.values = "second", 2, 3
        self.assertEqual((solver.label, solver.history, solver["time"], solver.max), ("second", [], 7200, 3))
        del solver.label
        self.assertFalse(hasattr(solver, "label"))
        for name in ("alpha", "steps"):
            self.assertRaises(WaveKinError, setattr, solver, name, 2)
        self.assertRaisesRegex(AttributeError, "__init__", setattr, Named.__new__(Named), "dt", 1)

    def test_a_stopped_call_goes_on_in_another_solver(self):
        first, second, unbroken = (lopsided(Solver(grid="radial", alpha=1.5, points=32)) for _ in range(3))
        first.advance(1, lambda _: first.steps == 3)
        for name in ("values", "time", "next_step", "continuation"):
            second[name] = first[name]
        second.advance(1)
        unbroken.advance(1)
        np.testing.assert_array_equal(second.values, unbroken.values)

    def test_threads_as_ranks(self):
        barrier, posted, results = threading.Barrier(2, timeout=60), [None, None], [None, None]

        def run(rank):
            def allreduce(values, operation):
                posted[rank] = values.copy()
                barrier.wait()
                values[:] = getattr(np, operation)(posted, axis=0)
                barrier.wait()

            solver = lopsided(Solver(points=16, threads=1, ranks=wavekin.Ranks(rank, 2, allreduce)))
            solver.step(9, lambda _: rank == 1 and solver.steps == 4)
            results[rank] = solver.values

        other = threading.Thread(target=run, args=(1,))
        other.start()
        run(0)
        other.join()
        alone = lopsided(Solver(points=16))
        alone.step(4)
        np.testing.assert_array_equal(*results)
        np.testing.assert_allclose(results[0], alone.values, atol=1e-13)
        self.assertRaises(ZeroDivisionError, Solver, ranks=wavekin.Ranks(0, 2, lambda *_: 1 / 0))

    def test_closing_and_the_planners_lock(self):
        gc.collect()
        calls = []
        wavekin.set_fftw_lock(lambda: calls.append(1), lambda: calls.append(-1))
        self.addCleanup(wavekin.set_fftw_lock, None, None)
        with Solver(points=8) as solver:
            made = len(calls)
        self.assertTrue(0 < made < len(calls) and sum(calls) == 0)
        self.assertRaisesRegex(ValueError, "closed", solver.step)
        self.assertIn("closed", repr(solver))
        solver = Solver(points=8)
        solver.step()
        made, gone = len(calls), weakref.ref(solver)
        del solver
        self.assertTrue(gone() is None and len(calls) > made)
