"""Fields as other tools save them."""

import h5py
import netCDF4
import numpy as np

from runner.base import RunnerTest

NAMES = ("kz", "ky", "kx")


def axis(points=8, radius=2):
    return np.arange(-points // 2, points // 2) * 2 * radius / points


def lopsided(*coordinates):
    """On the grid of these axes, the slowest first."""
    grids = np.meshgrid(*coordinates, indexing="ij")
    return np.exp(-sum((k - 0.3 * (i + 1))**2 / (1 + i) for i, k in enumerate(grids)))


def shuffled(f, rng):
    """The same field with its dimensions and its coordinates in another order."""
    names, coordinates = list(NAMES[-f.ndim:]), []
    for i, n in enumerate(f.shape):
        order = [np.arange(n), np.arange(n)[::-1], np.fft.fftshift(np.arange(n))][rng.integers(3)]
        f = f.take(order, i)
        coordinates.append(axis(n)[order])
    order = rng.permutation(f.ndim)
    return f.transpose(order), [names[i] for i in order], [coordinates[i] for i in order]


def write_netcdf(path, f, rng):
    f, names, coordinates = shuffled(f, rng)
    with netCDF4.Dataset(path, "w", format=rng.choice(["NETCDF4", "NETCDF4_CLASSIC"])) as file:
        for name, k in zip(names, coordinates):
            file.createDimension(name, k.size)
            file.createVariable(name, rng.choice(["f4", "f8"]), name)[:] = k
        if rng.integers(2):
            file.createDimension("time", 3)
            file.createVariable("time", "f8", "time")[:] = [0, 2, 1]
            at = rng.integers(f.ndim + 1)
            names.insert(at, "time")
            f = np.stack([0 * f, f, f / 2], at)
        kind = rng.choice(["i2", "f4", "f8"])
        variable = file.createVariable(rng.choice(["f", "action"]), kind, names, zlib=bool(rng.integers(2)))
        if kind == "i2":
            variable.setncatts({"scale_factor": 2.0**-10, "add_offset": 0.5})
        variable[:] = f


def write_hdf5(path, f, rng):
    with h5py.File(path, "w", userblock_size=rng.choice([0, 512])) as file:
        if rng.integers(3) == 0:
            file["f"] = f.astype(rng.choice(["<f8", ">f8", "f4", "f2"]))
            return
        f, names, coordinates = shuffled(f, rng)
        dataset = file.create_dataset("f", data=f, compression=[None, "gzip"][rng.integers(2)])
        for dimension, name, k in zip(dataset.dims, names, coordinates):
            file[name] = k
            if rng.integers(2):
                dimension.label = name
            else:
                file[name].make_scale()
                dimension.attach_scale(file[name])


def write_npy(path, f, rng):
    f = [f, f.ravel(), np.stack([0 * f, f]), f[np.newaxis]][rng.integers(4)]
    with open(path, "wb") as file:
        array = np.asarray(f, rng.choice(["<f8", ">f8", "<f4", ">f2"]), order=rng.choice(["C", "F"]))
        np.lib.format.write_array(file, array, (rng.integers(1, 4), 0))


def write_table(path, f, rng):
    separator = rng.choice([" ", "   ", "\t", ",", ", ", ";", " | "])
    comma = separator[0] in "\t;" and rng.integers(2)
    style = rng.choice(["{:.10f}", "{:.12e}", "{:+.12E}"])

    def cell(value):
        return style.format(value).replace(".", "," if comma else ".")

    layout = rng.choice(["matrix", "list", "points", "labelled"][:6 - f.ndim])
    rows = [[cell(v) for v in row] for row in f.reshape(-1, 1 if layout == "list" else f.shape[-1])]
    if layout == "labelled":
        rows = [[rng.choice(["ky", "ky\\kx"]), *map(cell, axis())]] + [[cell(k), *r] for k, r in zip(axis(), rows)]
    if layout == "points":
        columns = dict(zip(NAMES[-f.ndim:], np.meshgrid(*map(axis, f.shape), indexing="ij")), f=f)
        names = list(rng.permutation(list(columns)))
        rows = [[cell(v) for v in row] for row in rng.permutation(np.stack([columns[n].ravel() for n in names], 1))]
        rows.insert(0, [rng.choice(["", "# "]) + names[0], *names[1:]])
    lines = [rng.choice(["", "# a field", "Spectrum of run 7"])] + [separator.join(row) for row in rows]
    text = rng.choice(["\n", "\r\n"]).join(lines + [""] * rng.integers(3))
    path.write_bytes(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))


WRITERS = (write_netcdf, write_hdf5, write_npy, write_table)


class FieldTest(RunnerTest):
    CASE = "points = 8\nradius = 2\nthreads = 1\nend_time = 1e-9\nsnapshots = 1\ninitial_file = data\n"

    def setUp(self):
        super().setUp()
        self.data = self.folder / "data"

    def start(self, *settings):
        """f at time 0. What the run printed is left in self.log."""
        self.log = self.run_case(self.CASE, "--overwrite", *(f"--set={line}" for line in settings))
        return self.read()["f"][0]

    def refusal(self, *settings):
        return self.run_case(self.CASE, "--overwrite", *(f"--set={line}" for line in settings), status=2)
