"""Quotes to Nadex's EUR/USD index with pandas and scipy, in floating point.

Usage: replay.py each|batched QUOTES.csv >INDEX.csv

`each` calls trim_mean for each second. `batched` leaves out repeated windows, and stacks those of one length into a single call.
"""
import sys

import numpy as np
import pandas as pd
from scipy.stats import trim_mean

SECOND = 10**9
SPAN = 10 * SECOND
MINIMUM = 10
TRIM = 0.3
WIDEST = 0.001


def open_seconds(times: np.ndarray) -> np.ndarray:
    """The whole seconds after the first tick and up to the last, but for New York's weekend."""
    seconds = np.arange(times[0] // SECOND + 1, times[-1] // SECOND + 1)
    local = pd.to_datetime(seconds * SECOND, utc=True).tz_convert("America/New_York").tz_localize(None).asi8 // SECOND
    since_monday = (local + 3 * 86400) % (7 * 86400)
    return seconds[(since_monday <= (4 * 24 + 17) * 3600) | (since_monday >= (6 * 24 + 18) * 3600)]


def each(mids: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    return np.array([trim_mean(mids[start:end], TRIM) for start, end in zip(starts.tolist(), ends.tolist())])


def batched(mids: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    is_new = np.r_[True, (np.diff(starts) != 0) | (np.diff(ends) != 0)]
    starts, lengths = starts[is_new], (ends - starts)[is_new]
    means = np.empty(len(starts))
    for length, rows in pd.Series(lengths).groupby(lengths).indices.items():
        means[rows] = trim_mean(mids[starts[rows, None] + np.arange(length)], TRIM, axis=1)
    return means[np.cumsum(is_new) - 1]


def main(method: str, path: str) -> None:
    quotes = pd.read_csv(path)
    times = pd.to_datetime(quotes["time"], utc=True).values.astype("int64")
    bids, asks = quotes["bid"].values, quotes["ask"].values
    seconds = open_seconds(times)

    counts = (bids > 0) & (asks >= bids) & (asks - bids <= WIDEST + 1e-9)
    times, mids = times[counts], ((bids + asks) / 2)[counts]
    ends = np.searchsorted(times, seconds * SECOND)
    seconds, ends = seconds[ends >= MINIMUM], ends[ends >= MINIMUM]
    starts = np.minimum(np.searchsorted(times, seconds * SECOND - SPAN), ends - MINIMUM)

    means = {"each": each, "batched": batched}[method](mids, starts, ends)
    stamps = np.datetime_as_string(seconds.astype("datetime64[s]"), timezone="UTC")
    pd.DataFrame({"time": stamps, "value": means.round(5), "samples": ends - starts}).to_csv(sys.stdout, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
