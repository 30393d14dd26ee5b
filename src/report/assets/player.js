// Plays the frames that player.cpp stores in the page. Heights and amplitudes are signed bytes, each frame
// with its own scale, so that a nearly flat film keeps its detail.
"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  const film = JSON.parse(element("frames").textContent);
  const bytes = (text) => Int8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const heights = bytes(film.heights);
  const amplitudes = bytes(film.amplitudes);
  const { nx, nz, times } = film;
  const actuators = film.actuatorX.length;
  const slider = element("time");
  const ink = "#222222";
  const short = (value) => Number(value.toPrecision(3));
  const show = (value) => (value && Math.abs(value) < 1e-3 ? value.toExponential(2) : `${short(value)}`);

  // The palette of style.gnu, for values from -1 to 1.
  const stops = [0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d,
                 0xb2182b, 0x67001f];
  function colour(value) {
    const place = 5 * (1 + Math.max(-1, Math.min(1, value)));
    const i = Math.min(9, Math.floor(place));
    const part = place - i;
    return [16, 8, 0].map((s) => ((stops[i] >> s) & 255) * (1 - part) + ((stops[i + 1] >> s) & 255) * part);
  }

  // The frame's h − 1 and amplitudes, as fractions of the scales on show.
  function frameAt(index) {
    const magnify = element("magnify").checked;
    const scaleOf = (scales, cap) => (magnify ? scales[index] : Math.min(cap, Math.max(...scales))) || 1;
    const range = scaleOf(film.heightScale, nz > 1 ? 1 : Infinity);
    const toHeight = film.heightScale[index] / range / 127;
    const toAmplitude = film.amplitudeScale[index] / scaleOf(film.amplitudeScale, Infinity) / 127;
    const column = (i) => (film.open ? Math.min(i, nx - 1) : (i + nx) % nx);
    return {
      range,
      height: (i, j) => heights[(index * nz + ((j + nz) % nz)) * nx + column(i)] * toHeight,
      amplitude: (a) => amplitudes[index * actuators + a] * toAmplitude,
    };
  }

  function open(id, width, height) {
    const canvas = element(id);
    [canvas.width, canvas.height] = [2 * width, 2 * height];
    const pen = canvas.getContext("2d");
    pen.scale(2, 2);
    Object.assign(pen, { font: "13px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
    return pen;
  }

  function write(pen, text, x, y, align = "center") {
    Object.assign(pen, { fillStyle: ink, textAlign: align });
    pen.fillText(text, x, y);
  }

  function trace(pen, points) {
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
  }

  // A circle blows, a cross sucks and a dot is idle. The white edge keeps a mark visible on dark colours.
  function mark(pen, x, y, amplitude, largest) {
    const r = largest * (0.3 + 0.7 * Math.sqrt(Math.abs(amplitude)));
    pen.beginPath();
    if (amplitude >= 0) pen.arc(x, y, amplitude > 0 ? r : 0.8, 0, 2 * Math.PI);
    for (const side of amplitude < 0 ? [-r, r] : []) {
      pen.moveTo(x - 0.85 * r, y - 0.85 * side);
      pen.lineTo(x + 0.85 * r, y + 0.85 * side);
    }
    for (const [strokeStyle, lineWidth] of [["#ffffffb0", 3.4], [ink, 1.5]]) {
      Object.assign(pen, { strokeStyle, lineWidth });
      pen.stroke();
    }
  }

  function drawPlan(frame) {
    const pen = open("plan", 420, 400);
    const aspect = Math.max(0.2, Math.min(5, film.width / film.length));
    const [w, h] = aspect > 1 ? [320 / aspect, 320] : [320, 320 * aspect];
    const [left, bottom] = [210 - w / 2, 170 + h / 2];
    // One pixel more than the period each way, so that smoothing wraps round.
    const pixels = new ImageData(nx + 1, nz + 1);
    for (let j = 0; j <= nz; ++j) {
      for (let i = 0; i <= nx; ++i) {
        pixels.data.set([...colour(frame.height(i, j)), 255], 4 * ((nz - j) * (nx + 1) + i));
      }
    }
    const image = Object.assign(document.createElement("canvas"), { width: nx + 1, height: nz + 1 });
    image.getContext("2d").putImageData(pixels, 0, 0);
    pen.drawImage(image, 0.5, 0.5, nx, nz, left, bottom - h, w, h);
    pen.strokeRect(left, bottom - h, w, h);
    const largest = Math.min(9, 0.3 * Math.sqrt((w * h) / actuators));
    film.actuatorX.forEach((x, a) => {
      const y = bottom - (h * film.actuatorZ[a]) / film.width;
      mark(pen, left + (w * x) / film.length, y, frame.amplitude(a), largest);
    });
    write(pen, "0", left - 8, bottom + 11);
    write(pen, "x", 210, bottom + 11);
    write(pen, show(film.length), left + w, bottom + 11);
    write(pen, "z", left - 8, 170, "right");
    write(pen, show(film.width), left - 6, bottom - h + 4, "right");
    for (let i = 0; i < 200; ++i) {
      pen.fillStyle = `rgb(${colour(i / 99.5 - 1)})`;
      pen.fillRect(110 + i, 362, 1.5, 10);
    }
    write(pen, `−${show(frame.range)}`, 104, 368, "right");
    write(pen, `+${show(frame.range)}`, 316, 368, "left");
    write(pen, "h − 1", 210, 386);
  }

  // An oblique view, lit from the upper left and painted from the back.
  function drawRelief(frame) {
    const pen = open("relief", 630, 400);
    const at = (i, j, y) => [20 + (440 * i) / nx + (150 * j) / nz, 265 + (45 * i) / nx - (175 * j) / nz - 48 * y];
    const top = (i, j) => at(i, j, Math.max(-1.2, Math.min(1.6, frame.height(i, j))));
    const fill = (points, style) => {
      trace(pen, points);
      pen.closePath();
      Object.assign(pen, { fillStyle: style, strokeStyle: style, lineWidth: 0.6 });
      pen.fill();
      pen.stroke();
    };
    for (let j = nz - 1; j >= 0; --j) {
      for (let i = 0; i < nx; ++i) {
        const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        const [a, b, c, d] = corners.map((corner) => frame.height(...corner));
        const [sx, sz] = [((b + c - a - d) * nx) / 18, ((c + d - a - b) * nz) / 18];
        const light = 0.68 + (0.32 * (0.8 + 0.45 * sx + 0.4 * sz)) / Math.hypot(1, sx, sz);
        const shade = colour((a + b + c + d) / 4).map((part) => Math.round(part * light));
        fill(corners.map((corner) => top(...corner)), `rgb(${shade})`);
      }
    }
    const edge = (count, point) => Array.from({ length: count + 1 }, (_, i) => point(i));
    fill([...edge(nx, (i) => top(i, 0)), at(nx, 0, -1.3), at(0, 0, -1.3)], "#b9d3e6");
    fill([...edge(nz, (j) => top(nx, j)), at(nx, nz, -1.3), at(nx, 0, -1.3)], "#93b6d1");
    write(pen, "x, downhill →", 220, 372);
    write(pen, "z", 556, 300);
  }

  // A two-dimensional film from the side, with its actuators under the wall.
  function drawProfile(frame) {
    const pen = open("relief", 1050, 300);
    const at = (i) => [90 + (940 * i) / nx, 115 - 95 * frame.height(i, 0)];
    const surface = Array.from({ length: nx + 1 }, (_, i) => at(i));
    trace(pen, [...surface, [1030, 235], [90, 235]]);
    pen.fillStyle = "#d1e5f0";
    pen.fill();
    for (const [points, strokeStyle, lineWidth] of [[[[90, 115], [1030, 115]], "#8a8a8a", 0.7],
                                                    [surface, "#0072b2", 2.5],
                                                    [[[90, 235], [1030, 235]], ink, 2]]) {
      trace(pen, points);
      Object.assign(pen, { strokeStyle, lineWidth }).stroke();
    }
    const largest = Math.min(11, 400 / actuators);
    film.actuatorX.forEach((x, a) => mark(pen, 90 + (940 * x) / film.length, 254, frame.amplitude(a), largest));
    write(pen, `+${show(frame.range)}`, 82, 20, "right");
    write(pen, "h − 1 = 0", 82, 115, "right");
    write(pen, `−${show(frame.range)}`, 82, 210, "right");
    write(pen, "0", 90, 282);
    write(pen, "x, downhill →", 560, 282);
    write(pen, show(film.length), 1030, 282);
  }

  // The logarithm of the rms, over the slider.
  function drawHistory(index) {
    const pen = open("history", 1050, 56);
    const logs = film.rms.map((rms) => Math.log(Math.max(rms, 1e-16)));
    const [low, high] = [Math.min(...logs), Math.max(...logs)];
    const points = logs.map((value, i) => [8 + (1034 * i) / (times.length - 1 || 1),
                                           50 - (44 * (value - low)) / (high - low || 1)]);
    trace(pen, points);
    Object.assign(pen, { strokeStyle: "#0072b2", fillStyle: "#0072b2", lineWidth: 1.5 }).stroke();
    pen.beginPath();
    pen.arc(...points[index], 4, 0, 2 * Math.PI);
    pen.fill();
  }

  function draw() {
    const index = Number(slider.value);
    const frame = frameAt(index);
    for (const view of nz > 1 ? [drawRelief, drawPlan] : [drawProfile]) view(frame);
    drawHistory(index);
    const seconds = film.seconds ? ` (${show(times[index] * film.seconds)} s)` : "";
    const microns = film.metres ? ` (${show(film.rms[index] * film.metres * 1e6)} µm)` : "";
    element("readout").textContent = `t = ${times[index]}${seconds}, rms = ${show(film.rms[index])}${microns}`;
  }

  let timer = null;
  function pause() {
    clearInterval(timer);
    timer = null;
    element("play").textContent = "Play";
  }
  function play() {
    if (slider.value === slider.max) slider.value = 0;
    element("play").textContent = "Pause";
    timer = setInterval(() => {
      slider.stepUp();
      draw();
      if (slider.value === slider.max) pause();
    }, Math.min(400, Math.max(60, 6000 / times.length)));
  }

  if (nz === 1) element("plan").remove();
  slider.max = times.length - 1;
  slider.value = film.first;
  slider.addEventListener("input", () => {
    pause();
    draw();
  });
  element("magnify").addEventListener("change", draw);
  element("play").addEventListener("click", () => (timer === null ? play() : pause()));
  draw();
})();
