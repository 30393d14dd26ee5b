import subprocess
from pathlib import Path

STYLES = ['lc "#0072B2" pt 7', 'lc "#E69F00" pt 5', 'lc "#D55E00" pt 9']


def plot_error_against_time(curves: dict[str, list[tuple[float, float]]], picture: Path) -> None:
    """Each point of a curve is an error and the seconds that a time unit takes."""
    lines = [
        'set terminal pngcairo size 760,440 font "sans,11"',
        f'set output "{picture}"',
        'set logscale xy; set format xy "10^{%T}"; set grid lc "#dddddd"; set border 3; set tics nomirror',
        'set xlabel "Seconds for one time unit"; set ylabel "Largest error in h"; set key above',
    ]
    for number, points in enumerate(curves.values()):
        rows = [f"{seconds} {error}" for error, seconds in sorted(points)]
        lines += [f"$curve{number} << END", *rows, "END"]
    plots = [
        f'$curve{i} with linespoints lw 2 ps 1.3 {STYLES[i]} title "{name}"' for i, name in enumerate(curves)
    ]
    subprocess.run(["gnuplot"], input="\n".join([*lines, "plot " + ", ".join(plots)]), text=True, check=True)
