"""Made-up accelerograms, and a library of them laid out as SLAMMER's is."""

import numpy as np


def made_up(random, samples=4000, step=0.01):
    """Noise in g, with a Kanai–Tajimi spectrum, a low cut and an envelope, all drawn at random."""
    hz = np.fft.rfftfreq(samples, step)
    ratio = hz / np.exp(random.normal(np.log(2.5), 0.6))
    damped = (2 * random.uniform(0.3, 0.9) * ratio) ** 2
    low = (hz / np.exp(random.normal(np.log(0.3), 0.5))) ** 2
    gain = np.sqrt((1 + damped) / ((1 - ratio**2) ** 2 + damped)) * low / (1 + low)
    time = np.linspace(0, random.uniform(8, 20), samples)
    noise = np.fft.rfft(random.normal(size=samples) * time**2 * np.exp(-time))
    values = np.fft.irfft(noise * gain / (1 + (hz / 20) ** 2), samples)
    return values / np.abs(values).max() * np.exp(random.normal(np.log(0.22), 0.6))


def write_library(folder, count, events, samples=4000, step=0.01):
    """Event n has the magnitude 5.5 + n/10. Station n is n km away, with two horizontals."""
    random, rows = np.random.default_rng(1), []
    for number in range(count):
        station = number // 2
        event, name = f"Quake, No {station % events}", f"S{station}-{90 * (number % 2):03}"
        (folder / event).mkdir(parents=True, exist_ok=True)
        values = made_up(random, samples, step).tolist()
        (folder / event / name).write_text("%.6f\n" * samples % tuple(values))
        facts = [step, 5.5 + station % events / 10, *[1] * 5, 998, 999, station, 300 + station]
        rows.append([event, name, *facts, 3, 1, "Station", "", 0, 0])
    (folder / "eq.sql").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
