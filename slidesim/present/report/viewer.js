"use strict";
// The report's map. viewer.py writes its data. A view is measured in metres from the north-west.
(async () => {
  const part = (name) => document.getElementById(`viewer-${name}`);
  const map = JSON.parse(part("data").textContent);
  const count = map.rows * map.columns;

  async function unpacked(text) {
    const packed = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    return new Uint16Array(count).map((_, n) => bytes[n] + 256 * bytes[count + n]);
  }
  for (const name of ["shade", "down", "across"]) map[name] = await unpacked(map[name]);
  for (const layer of map.layers) layer.values = await unpacked(layer.values);

  function number(code) {
    if (code >= 32768) return -number(code - 32768);
    if (code < 3) return [NaN, 0, Infinity][code];
    return Number(`${((code - 3) % 900) + 100}e${Math.floor((code - 3) / 900) - 18}`);
  }

  const COLLAPSE = [null, "#0072B2", "collapse"];
  function entry(layer, code) {
    if (layer.coded) return layer.key[code - 1];
    const value = layer.collapses ? Math.abs(number(code)) : number(code);
    if (layer.collapses && value === Infinity) return COLLAPSE;
    return layer.key.find(([below]) => below === null || value < below);
  }

  function text(layer, code) {
    if (code === 0) return "no data";
    if (layer.coded) return layer.key[code - 1][2];
    const value = number(code);
    if (!Number.isFinite(value)) return layer.collapses ? "collapse" : String(value);
    return `${value}${layer.unit === "°" ? "" : " "}${layer.unit}`.trim();
  }

  const canvas = part("canvas"), pen = canvas.getContext("2d");
  const picture = new OffscreenCanvas(map.columns, map.rows);
  const [wide, high] = map.metres.map((metres) => metres * map.step);
  const width = wide * map.columns, height = high * map.rows;
  const view = { x: 0, y: 0, scale: 1 }; // the centre, and screen pixels a metre
  let chosen = null;

  // The data's rows and columns may run either way. Both functions are their own inverses.
  const rowOf = (down) => (map.cell[1] < 0 ? down : map.rows - 1 - down);
  const columnOf = (across) => (map.cell[0] > 0 ? across : map.columns - 1 - across);

  function paint() {
    const layer = map.layers[part("layer").selectedIndex];
    const strength = Number(part("opacity").value), image = new ImageData(map.columns, map.rows);
    const colours = new Map();
    for (let n = 0; n < count; n++) {
      const at = rowOf(Math.floor(n / map.columns)) * map.columns + columnOf(n % map.columns);
      const code = layer.values[at], light = map.shade[at] / 100;
      if (!colours.has(code)) {
        const hex = code && entry(layer, code)[1];
        colours.set(code, hex && [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)));
      }
      const colour = colours.get(code), ground = 97 + 155 * light;
      for (let i = 0; i < 3; i++) {
        const shaded = colour ? colour[i] * (0.73 + 0.3 * light) : ground;
        image.data[4 * n + i] = ground + (shaded - ground) * strength;
      }
      image.data[4 * n + 3] = map.layers[0].values[at] ? 255 : 0;
    }
    picture.getContext("2d").putImageData(image, 0, 0);
    const key = [...layer.key.slice(0, 30), ...(layer.collapses ? [COLLAPSE] : [])];
    part("key").replaceChildren(...key.map(([, colour, label]) => {
      const item = document.createElement("span"), patch = document.createElement("i");
      patch.style.background = colour ?? "#CFCFCF";
      item.append(patch, label);
      return item;
    }));
    draw();
  }

  function draw() {
    const { clientWidth: w, clientHeight: h } = canvas, ratio = window.devicePixelRatio;
    [canvas.width, canvas.height] = [w * ratio, h * ratio];
    pen.scale(ratio, ratio);
    const left = w / 2 - view.x * view.scale, top = h / 2 - view.y * view.scale;
    const dx = wide * view.scale, dy = high * view.scale;
    pen.imageSmoothingEnabled = dx < 1;
    pen.drawImage(picture, left, top, width * view.scale, height * view.scale);
    pen.lineWidth = 2;
    if (chosen) pen.strokeRect(left + chosen[0] * dx - 2, top + chosen[1] * dy - 2, dx + 4, dy + 4);
    const most = w / 4 / view.scale, power = 10 ** Math.floor(Math.log10(most));
    const metres = power * [5, 2, 1].find((step) => step * power <= most * 1.001);
    pen.fillStyle = "#FFFFFFD9";
    pen.fillRect(8, h - 40, metres * view.scale + 16, 32);
    pen.fillStyle = "#222";
    pen.fillRect(16, h - 18, metres * view.scale, 3);
    pen.font = "12px sans-serif";
    pen.fillText(metres < 1000 ? `${+metres.toPrecision(1)} m` : `${metres / 1000} km`, 16, h - 24);
  }

  const fitting = () => Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
  function reset() {
    Object.assign(view, { x: width / 2, y: height / 2, scale: fitting() });
    draw();
  }

  function move(right, down) {
    view.x = Math.min(Math.max(view.x + right / view.scale, 0), width);
    view.y = Math.min(Math.max(view.y + down / view.scale, 0), height);
    draw();
  }

  // The point at these screen pixels from the centre stays where it is.
  function zoom(factor, right = 0, down = 0) {
    const before = view.scale, closest = Math.max(60 / wide, 4 * fitting());
    view.scale = Math.min(Math.max(before * factor, fitting() / 2), closest);
    move(right * (view.scale / before - 1), down * (view.scale / before - 1));
  }

  function read(right, down) {
    const across = Math.floor((view.x + right / view.scale) / wide);
    const below = Math.floor((view.y + down / view.scale) / high);
    if (across < 0 || below < 0 || across >= map.columns || below >= map.rows) return;
    chosen = [across, below];
    const at = rowOf(below) * map.columns + columnOf(across);
    const cell = [columnOf(across) * map.step + map.across[at], rowOf(below) * map.step + map.down[at]];
    const place = cell.map((n, i) => (map.corner[i] + map.cell[i] * (n + 0.5)).toFixed(map.degrees ? 5 : 1));
    const facts = [
      [map.degrees ? "Longitude, latitude" : "x, y", place.join(", ")],
      ["Row, column", `${cell[1]}, ${cell[0]}`],
      ...map.layers.map((layer) => [layer.title, text(layer, layer.values[at])]),
    ];
    part("cell").replaceChildren();
    for (const fact of facts) {
      const row = part("cell").insertRow();
      for (const words of fact) row.insertCell().textContent = words;
    }
    draw();
  }

  const fromCentre = (event) => [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    drag = { x: event.clientX, y: event.clientY, length: 0 };
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const right = drag.x - event.clientX, down = drag.y - event.clientY;
    drag = { x: event.clientX, y: event.clientY, length: drag.length + Math.hypot(right, down) };
    move(right, down);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag && drag.length < 4) read(...fromCentre(event));
    drag = null;
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, ...fromCentre(event));
  }, { passive: false });
  const keys = {
    ArrowLeft: () => move(-40, 0), ArrowRight: () => move(40, 0),
    ArrowUp: () => move(0, -40), ArrowDown: () => move(0, 40),
    "+": () => zoom(2), "-": () => zoom(0.5), Enter: () => read(0, 0),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!(event.key in keys)) return;
    event.preventDefault();
    keys[event.key]();
  });
  part("in").addEventListener("click", keys["+"]);
  part("out").addEventListener("click", keys["-"]);
  part("all").addEventListener("click", reset);
  part("layer").append(...map.layers.map((layer) => new Option(layer.title)));
  part("layer").addEventListener("change", paint);
  part("opacity").addEventListener("input", paint);
  window.addEventListener("resize", draw);

  document.getElementById("viewer").hidden = false;
  reset();
  paint();
})();
