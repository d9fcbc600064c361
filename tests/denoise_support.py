"""What the tests of denoise share."""
import io

import numpy as np

from conftest import run


def run_denoise(signal, *options, **keywords):
    array = io.BytesIO()
    np.save(array, signal)
    return run("denoise", *options, stdin=array.getvalue(), **keywords)


def denoised(signal, *options):
    return np.load(io.BytesIO(run_denoise(signal, *options).bytes))


def snr_db(clean, estimate):
    return 10 * np.log10(np.var(clean) / (np.mean((estimate - clean) ** 2) + 1e-300))
