"""Logs as instruments write them, at any rate, give the commands of a Controller fed the right means."""

import json
import os
import re
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
import stillfilm

CASE = {
    "film": {
        "density": 998,
        "viscosity": 1e-3,
        "surface_tension": 0.072,
        "thickness": "0.2 mm",
        "angle_deg": 30,
    },
    "domain": {"length": "30 mm"},
    "grid": {"nx": 24, "nz": 1, "ny": 4},
    "actuators": {"grid": [3, 1]},
    "control": {"law": "lqg", "model": "navier-stokes"},
    "sensors": {"grid": [2, 1], "interval": "10 ms"},
}
SEEDS = int(os.environ.get("STILLFILM_CASES", "60")) // 3

# 60 rows at 1 kHz in mm, which make 6 updates.
MM = np.round(0.2 + 0.002 * np.random.default_rng(0).standard_normal((60, 2)), 5)
MEANS = MM.reshape(6, 10, 2).mean(axis=1) / 0.2
T = np.arange(60) / 1000


class Rig:
    def __init__(self, folder):
        self.design, self.log = folder / "design", folder / "log.csv"
        stillfilm.design(CASE, directory=self.design, report=False)

    def replay(self, text, *expected):
        """Each warning must be expected, by a pattern."""
        self.log.write_bytes(text if isinstance(text, bytes) else text.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = stillfilm.replay(self.design, self.log)
        said = [str(warning.message) for warning in caught]
        assert len(said) == len(expected) and all(map(re.search, expected, said)), said
        return result

    def expect(self, result, heights, tolerance=1e-11):
        controller = stillfilm.Controller(self.design / "controller.nc")
        commands = [controller.update_partial(row) for row in heights]
        np.testing.assert_allclose(result.amplitude, commands, rtol=0, atol=tolerance)
        assert result.missing == np.isnan(heights).sum()


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    return Rig(tmp_path_factory.mktemp("logs"))


def rows(form, first=0, last=60):
    """`form` has the row's number i, its time t or ms, and its heights: a, b in mm, or va, vb in volts."""
    return "".join(
        form.format(i=i, t=T[i], ms=i, a=a, b=b, va=round(10 * a - 1, 4), vb=round(10 * b - 1, 4)) + "\n"
        for i, (a, b) in list(enumerate(MM))[first:last]
    )


def stamped(start, form):
    stamps = pd.Timestamp(start) + pd.to_timedelta(np.arange(60), "ms")
    return "".join(f"{stamp.strftime(form)},{a},{b}\n" for stamp, (a, b) in zip(stamps, MM, strict=True))


def frame(index):
    return pd.DataFrame(MM, index, ["h1 (mm)", "h2 (mm)"])


def lvm(x_columns, segments=1, restart=False, headings=True, unit="mm", note=""):
    text = (
        "LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\n"
        f"Multi_Headings\t{'Yes' if headings else 'No'}\nX_Columns\t{x_columns}\n"
        "Time_Pref\tRelative\nOperator\tlab\n"
        "Date\t2026/01/05\nTime\t09:30:00.5\n***End_of_Header***\t\n"
    )
    count, gap = 60 // segments, "\t\t" if x_columns == "Multi" else "\t"
    for first in range(0, 60, count):
        origin = 0 if restart else T[first]
        settings = {
            "Samples": count,
            "Date": "2026/01/05",
            "Time": f"09:30:{0.5 + T[first]:09.6f}",
            "Y_Unit_Label": unit,
            "X_Dimension": "Time",
            "X0": f"{origin:.16E}",
            "Delta_X": "0.001000",
        }
        if headings or first == 0:
            text += "\t\nChannels\t2\t\t\n" + "".join(f"{k}\t{v}{gap}{v}\t\n" for k, v in settings.items())
            second = "X_Value\t" * (x_columns == "Multi")
            text += f"***End_of_Header***\t\t\t\nX_Value\tUntitled\t{second}Untitled 1\tComment\n"
        for i in range(first, first + count):
            x = "" if x_columns == "No" else f"{origin + T[i - first]:.6f}"
            a, b = MM[i] if unit == "mm" else np.round(10 * MM[i] - 1, 4)
            text += f"{x}\t{a}\t{(x + chr(9)) * (x_columns == 'Multi')}{b}{note * (i == first)}\n"
    return text


def with_side_notes():
    notes = [
        "Record Length,60",
        "Sample Interval,1e-3",
        "Trigger Point,0",
        ",",
        "Source,CH1",
        "Vertical Units,V",
    ]
    lines = rows("{t:.6f},{va},|{t:.6f},{vb},").splitlines()
    return "".join(
        f"{note},,{line.replace('|', note + ',,')}\n"
        for note, line in zip(notes + [","] * 54, lines, strict=True)
    )


HEIGHTS = "h1 (mm),h2 (mm)\n"
PLAIN = rows("{t},{a},{b}")
SCALE = "# scale: 0.1 mm/V\n# offset: 0.1 mm\n"
IN_SECONDS = "is taken for the time, in s"
LOGS = {
    "t (s)": ("t (s)," + HEIGHTS + PLAIN,),
    **{
        name: (f"{name},{HEIGHTS}{PLAIN}", IN_SECONDS)
        for name in ("Relative Time", "DateTime", "Clock", "ts", "when", "Sample", "")
    },
    "X_Value": ("X_Value," + HEIGHTS + PLAIN,),
    "time last": ("h1 (mm),h2 (mm),Elapsed [ms]\n" + rows("{a},{b},{ms}"),),
    "millis": ("millis," + HEIGHTS + rows("{ms},{a},{b}"),),
    "units in cells": ("t h1 h2\n" + rows("{ms} ms {a} mm {b} mm"),),
    "rate in a comment": ("# Measuring rate: 1 kHz\n" + HEIGHTS + rows("{a},{b}"),),
    "rate in a row": ("Sample rate [Hz],1000\n" + HEIGHTS + rows("{a},{b}"),),
    "rate among others": (
        "# flow rate: 5 ml/min, forcing frequency 4 Hz, sampled at 1 kS/s\n" + HEIGHTS + rows("{a},{b}"),
    ),
    "rate and counter": ("Sampling cycle,1000,us\nNo.," + HEIGHTS + rows("{i},{a},{b}"),),
    "counter with points": ("# rate: 1 kHz\nNo.," + HEIGHTS + rows("{i}.0,{a},{b}"),),
    "rate gives the unit": ("# fs = 1000\nstamp," + HEIGHTS + rows("{ms}000,{a},{b}"),),
    "coarse clock": ("# rate: 1 kHz\ntime," + HEIGHTS + stamped("2026-01-05 10:00:00.97", "%X"),),
    "one o'clock": ("Clock," + HEIGHTS + stamped("2026-01-05 12:59:59.97", "%I:%M:%S.%f %p"),),
    "one o'clock, unmarked": ("Clock," + HEIGHTS + stamped("2026-01-05 12:59:59.97", "%I:%M:%S.%f"),),
    "midnight": ("when," + HEIGHTS + stamped("2026-01-05 23:59:59.97", "%m/%d/%Y %I:%M:%S.%f %p"),),
    "date and time": ("Date,Time," + HEIGHTS + stamped("2026-01-05 23:59:59.97", "%d.%m.%Y,%X.%f"),),
    "milliseconds apart": (
        "Time,ms," + HEIGHTS + stamped("2026-01-05 10:00:00.97", "%x %X,%f").replace("000,", ","),
    ),
    "minutes": ("Time," + HEIGHTS + stamped("2026-01-05 10:59:59.97", "%M:%S.%f"),),
    "pandas, summer time": (
        frame(pd.date_range("2026-03-29 00:59:59.97Z", periods=60, freq="ms").tz_convert("CET")).to_csv(),
    ),
    "pandas, durations": (frame(pd.to_timedelta(np.arange(60), "ms")).to_csv(),),
    "pandas, two rows": (pd.DataFrame(MM, pd.Index(T, name="t (s)"), [["h1", "h2"], ["mm", "mm"]]).to_csv(),),
    "commands beside": ("t (s),a1,h1 (mm),a2,h2 (mm)\n" + rows("{t},0.5,{a},1.0,{b}"),),
    "LabVIEW": (lvm("One"),),
    "LabVIEW, no X": (lvm("No"),),
    "LabVIEW, an X each": (lvm("Multi", note="\tpump on"),),
    "LabVIEW, one header": (lvm("One", 4, headings=False),),
    "LabVIEW, segments": (lvm("Multi", 4),),
    "LabVIEW, segments from 0": (lvm("One", 4, restart=True, note="\tnext"),),
    "LabVIEW, segments with no X": (lvm("No", 12, restart=True),),
    "LabVIEW, a row a segment": (lvm("No", 60),),
    "LabVIEW in German": (lvm("No", 3).replace(".", ",").replace("\n", "\r\n"),),
    "LabVIEW with commas": (lvm("One", 2).replace("\t", ",").replace("Tab", "Comma"),),
    "LabVIEW in volts": (SCALE + lvm("One", unit="Volts"),),
    "Micro-Epsilon": (
        "Controller;IFC2422\nSerial;1234\nSensor;IFS2405-1\nMessrate;1,0 kHz\n"
        "Range [mm];1\nDate;05.01.2026\n"
        "Zeitstempel [ms];01SHUTTER [us];01INTENSITY1 [%];"
        "01DIST1 [mm];01DIST1_PEAK [mm];02DIST1 [mm];02DIST1_PEAK [mm]\n"
        + rows("{ms};55.5;61.2;{a};0.3;{b};0.3").replace(".", ","),
    ),
    "two numbers in a name": ("t (s),01DIST2 [mm],02DIST1 [mm]\n" + PLAIN,),
    "Keyence": (
        '"Model","CL-3000"\r\n"Sampling cycle","1000us"\r\n'
        '"No.","OUT1","Judge","OUT2","Judge"\r\n"","mm","","mm",""\r\n'
        + rows('"{i}","+{a}","GO","+{b}","GO"'),
    ),
    "DAQmx": ("t/s,Dev1/ai0 [mm],Dev1/ai1 [mm]\n" + PLAIN,),
    "Tektronix": (
        SCALE + "Model,MSO54\nChannel,CH1,,Channel,CH2\nHorizontal Units,s,,Horizontal Units,s\n"
        "Vertical Units,V,,Vertical Units,V\nRecord Length,60,,Record Length,60\n,\nTIME,CH1,CH2\n"
        + rows("{t:e},{va},{vb}"),
    ),
    "Tektronix TDS": (SCALE + with_side_notes(),),
    "Rigol": (
        SCALE
        + "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,0.000000e+00,1.000000e-03\n"
        + rows("{i},{va:e},{vb:e},"),
    ),
    "Rigol DHO": (SCALE + "CH1V,CH2V,t0 =0.000000e+00, tInc = 1.000000e-03,\n" + rows("{va},{vb},,"),),
    "Keysight": (SCALE + "x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t:+E},{va:+E},{vb:+E}"),),
    "PicoScope": ("Time,Channel A,Channel B\n(ms),(mm),(mm)\n\n" + rows("{ms:.8f},{a},{b}"),),
    "two files joined": (
        "t (s)," + HEIGHTS + rows("{t},{a},{b}", 0, 25) + "t (s)," + HEIGHTS + rows("{t},{a},{b}", 25),
    ),
    "a footer": ("t (s)," + HEIGHTS + PLAIN + "End of data\nRows,60\n", "log.csv:62: the table seems to end"),
    "UTF-32": (("t (s)," + HEIGHTS + PLAIN).encode("utf-32"),),
    "numbered backwards": (
        "t (s),h2 (mm),h1 (mm)\n" + rows("{t},{b},{a}"),
        'reordered .* sensor 1 is column 3 \\("h1',
    ),
}


@pytest.mark.parametrize("form", LOGS)
def test_each_log_at_1_khz_is_averaged_down(form, rig):
    result = rig.replay(*LOGS[form])
    rig.expect(result, MEANS)
    assert result.rows == 60 and result.rows_per_update == pytest.approx(10)
    assert "averaged down" in result.explanation


def test_what_was_taken_is_said_and_printed(rig, program):
    result = rig.replay(*LOGS["Micro-Epsilon"])
    assert result.time_source == 'column 1 ("Zeitstempel [ms]"), in ms'
    sources = ['column 4 ("01DIST1 [mm]"), in mm', 'column 6 ("02DIST1 [mm]"), in mm']
    assert json.loads(result.summary)["replay"]["sensor_sources"] == sources
    command = [program, "replay", rig.design, rig.log, "-o", rig.log.with_name("said.csv")]
    printed = " ".join(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    for words in (result.time_source, f"Sensor 2 is {sources[1]}", "averaged down"):
        assert words in printed and words in result.explanation
    assert rig.replay(*LOGS["rate in a row"]).time_source == "the rate on line 1"


@pytest.mark.parametrize(("unit", "tolerance"), [(1, 1e-6), (1000, 1e-11), (10**9, 1e-6)])
def test_a_time_since_1970_shows_its_unit(unit, tolerance, rig):
    stamps = [
        f"{1767600000 + t:.3f}" if unit == 1 else 1767600000 * unit + i * unit // 1000
        for i, t in enumerate(T)
    ]
    result = rig.replay(frame(stamps).to_csv(index_label="ts"))
    rig.expect(result, MEANS, tolerance)
    assert result.time[0] == 0


def test_a_spreadsheet_counts_days(rig):
    rig.expect(rig.replay(frame(46027.5 + T / 86400).to_csv(index_label="Time"), "in day"), MEANS, 1e-5)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_faster_rate_gives_the_mean_over_each_interval(seed, rig):
    """Against the integral of the rows, each held until the next."""
    random = np.random.default_rng(seed)
    step, count = 0.01 / np.exp(random.uniform(np.log(1.05), np.log(40))), random.integers(200, 900)
    heights = 1 + 0.01 * np.sin(2 * np.pi * 8 * step * np.arange(count)[:, None] + random.uniform(0, 6, 2))
    log = pd.DataFrame(heights, random.uniform(0, 100) + step * np.arange(count), ["h1", "h2"])
    result = rig.replay(log.to_csv(index_label="t (s)"))
    borders = np.minimum(0.01 * np.arange(int((count - 0.5) * step / 0.01) + 2), count * step)
    integrals = np.vstack([[0, 0], step * heights.cumsum(axis=0)])
    at_borders = np.transpose([np.interp(borders, step * np.arange(count + 1), each) for each in integrals.T])
    rig.expect(
        result,
        np.diff(at_borders, axis=0) / np.diff(borders)[:, None],
        2e-3 * abs(result.amplitude).max().item(),
    )
    assert result.rows_per_update == pytest.approx(0.01 / step)


def test_times_that_are_rounded_or_late_keep_their_place(rig):
    fast = np.repeat(MM, 4, axis=0)
    text = "".join(f"{i // 4},{a},{b}\n" for i, (a, b) in enumerate(fast))
    rig.expect(rig.replay("t (ms)," + HEIGHTS + text), MEANS)
    times = 10.0 * np.arange(60)
    times[30] += 7
    expected = MM / 0.2
    expected[31], expected[30] = expected[30:32].mean(axis=0), np.nan
    rig.expect(rig.replay(frame(times).to_csv(index_label="t (ms)"), "log.csv:33: 1 of the rows"), expected)


@pytest.mark.parametrize("code", ["0", "0.000", "-9.99", "-999", "99.9999", "9.9E+37"])
def test_drop_outs_are_missing_and_counted(code, rig):
    cells, heights = MM.astype(str), MM / 0.2
    cells[[3, *range(20, 30)], 1], heights[[3, *range(20, 30)], 1] = code, np.nan
    text = pd.DataFrame(cells, T).to_csv(index_label="t (s)", header=["h1 (mm)", "h2 (mm)"])
    result = rig.replay(text, r"log.csv:5: .* column 3 .* 11 such drop-outs are taken as missing")
    rig.expect(result, pd.DataFrame(heights).groupby(np.arange(60) // 10).mean().to_numpy())


def test_gaps_and_dead_probes_are_said(rig):
    text = "t (s)," + HEIGHTS + rows("{t},{a},{b}", 0, 10) + rows("{t},{a},{b}", 50)
    expected = MEANS.copy()
    expected[1:5] = np.nan
    rig.expect(rig.replay(text, "log.csv:12: 4 of the 6 updates fall in gaps"), expected)
    for mark in ("-FFFFFF", "∞", "No peak", ""):
        result = rig.replay("t (s)," + HEIGHTS + rows("{t},{a}," + mark), "column 3 .* no reading at all")
        rig.expect(result, MEANS * [1, np.nan])
    rig.replay(HEIGHTS + rows("{a},{b}"), "no column of times and no rate")


@pytest.mark.parametrize(
    ("text", "complaint", "mend"),
    [
        ("t,h1,h2\n0,1,1\n0.001,1,1\n", ":3: .* no unit", ("t,", "t (s),")),
        ("t,h1,h2\n0,1,1\n1,1,1\n2,1,1\n3,1,1\n", ":3: .* no unit", ("t,", "t (-),")),
        ("ts," + HEIGHTS + rows("{ms},{a},{b}"), ":3: .* no unit", ("ts,", "t (ms),")),
        ("# rate: 40 Hz\nh1,h2\n1,1\n1,1\n", ':1: .* sensors.interval = "25 ms"', ("40", "100")),
        ("t (ms),h1,h2\n0,1,1\n15,1,1\n30,1,1\n", ':3: .* sensors.interval = "15 ms"', ("(ms)", "(us)")),
        (
            "# rate: 1 kHz\n# output rate: 100 Hz\nh1,h2\n1,1\n",
            ":2: this rate is not",
            ("# rate: 1 kHz\n", ""),
        ),
        (
            "time," + HEIGHTS + stamped("10:00:00.97", "%X"),
            ":3: many rows share",
            ("time,", "# rate: 1 kHz\ntime,"),
        ),
        ("# rate: 1 kHz\nh1,h2\n1,1\n# rate: 2 kHz\n1,1\n", ":4: this rate is not", ("2 kHz", "1000 Hz")),
        ("t,h1,h2\n0,1,1\n0.1,1,1\n0.2,1,1\n", ":3: .* no unit", ("t,", "t (ms),")),
        ("Sample rate: 1,000 Hz\nh1,h2\n1,1\n", ":1: .* thousands", ("1,000", "1000")),
        ("t (s),h1,h2\n0,1,1\n0,01,1,1\n", ":3: .* decimal commas", ("0,01", "0.01")),
        (
            "when,h1\n0,1\n0.01,1\n0.02,1\n",
            ":1: has 1 column",
            ("when,h1\n0,1\n0.01,1\n0.02,1", "t,h1,h2\n0,1,1"),
        ),
        (lvm("One", unit="Volts"), ":18: .* is a voltage", ("LabVIEW", SCALE + "LabVIEW")),
        ("t (ms),h1,h2\n0,1,1\n10,1,1\n,1,1\n", ":4: .* not a time", ("\n,", "\n20,")),
        ("t (ms),h1,h2\n0,1,1\n10,1,1\n5,1,1\n20,1,1\n", ":4: .* in order", ("5,1,1\n", "")),
        ("t (ms),h1,h2\n0,1,1\n10,1,1\n1e12,1,1\n", ":4: .* too long a gap", ("1e12", "20")),
        ("t (ms),h1,h2\n0,1,1\npump on\n10,1,1\n", ':3: "pump on" stands among', ("pump", "# pump")),
        ("t (ms),h1,h2\n0,1,1\nt (ms),h2,h1\n10,1,1\n", ":3: .* other columns", ("h2,h1", "h1,h2")),
        ("t (ms),h1 (mm),h2\nms,um,mm\n0,0.2,0.2\n", ":2: .* conflicts", ("um", "mm")),
        ("t (ms),h1,h2\n0,0.2 mm,1\n10,0.2,1\n", ":3: some heights have a unit", ("0.2,", "0.2 mm,")),
        ("t (ms),h1,h2\n0,201,199\n10,202,198\n", ":2: .* Check its unit", ("h1,h2", "h1 (um),h2 (um)")),
        ("t (s),h1 (0.1 mm),h2\n0,2,2\n", ':1: .* "0.1 mm"', ("(0.1 mm),h2\n0,2,2", ",h2\n0,1,1")),
    ],
)
def test_a_refusal_names_its_cause_and_its_advice_works(text, complaint, mend, rig):
    with pytest.raises(ValueError, match="log.csv" + complaint):
        rig.replay(text)
    assert rig.replay(text.replace(*mend)).missing == 0


def test_commands_beyond_the_films_own_flow_are_warned_of(rig):
    result = rig.replay(
        "t (ms),h1,h2\n" + "".join(f"{10 * i},1.5,0.5\n" for i in range(20)), "times the film's whole flow"
    )
    assert abs(result.amplitude).max() > 2 / 3


def test_memory_does_not_grow_with_the_rows(rig, program, tmp_path):
    """Every row is an update here, so the commands and the report are as long as the log."""
    # A child of pytest would start from its peak.
    measure = (
        "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
    )
    megabytes = []
    for count in (150_000, 600_000):
        rig.log.write_text("# rate: 100 Hz\n" + HEIGHTS + rows("{a},{b}") * (count // 60), encoding="utf-16")
        command = [
            program,
            "replay",
            rig.design,
            rig.log,
            "-o",
            tmp_path / str(count),
            "--threads",
            "1",
        ]
        printed = subprocess.run(
            [sys.executable, "-S", "-c", measure, *command], capture_output=True, check=True
        )
        megabytes.append(int(printed.stdout.split()[-1]) / 1000)
    assert megabytes[1] < megabytes[0] + 6
    stored = pd.read_csv(tmp_path / "600000/amplitudes.csv")
    np.testing.assert_allclose(stored.t.diff()[1:], stored.t[1])
    np.testing.assert_allclose(stored.iloc[-60:, 1:], stored.iloc[59_940:60_000, 1:], atol=1e-12)
