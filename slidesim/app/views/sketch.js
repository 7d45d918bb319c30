// Draws the panels that sketch.py sends, and plays the slip. Labels are bound as text.
const FILLED = ["mass", "mass_top", "bed", "bed_top", "stays"];
const HEIGHT = 200; // of a panel, in the units of its picture
const TRAVEL = 0.08; // the share of a panel's size that the greatest slip is drawn as

export default {
  template: `
    <figure class="sketch" v-if="drawing">
      <div class="panels" role="img" :aria-label="drawing.caption" :title="drawing.caption">
        <svg v-for="panel in panels" :viewBox="panel.box" :style="{flexGrow: panel.aspect}">
          <marker id="tip" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7"
            orient="auto-start-reverse"><path d="M0 0 8 4 0 8z" /></marker>
          <template v-for="shape in panel.shapes">
            <text v-if="shape.role == 'text'" v-bind="shape.at">{{ shape.label }}</text>
            <circle v-else-if="shape.role == 'point'" :cx="shape.at.x" :cy="shape.at.y" r="3.5" />
            <component v-else :is="shape.tag" :data-role="shape.role" :points="shape.path"
              :style="{stroke: shape.colour}" :transform="moved(shape, panel)" />
          </template>
          <g v-if="panel.bar">
            <polyline :points="panel.bar.path" />
            <text v-bind="panel.bar.at">{{ panel.bar.metres }} m</text>
          </g>
        </svg>
      </div>
      <figcaption>
        <div v-for="shape in legend">
          <svg viewBox="0 0 20 10">
            <circle v-if="shape.role == 'point'" cx="10" cy="5" r="3" />
            <component v-else :is="shape.tag" :data-role="shape.role" :style="{stroke: shape.colour}"
              :points="shape.tag == 'polygon' ? '1,1 19,1 19,9 1,9' : '0,5 20,5'" />
          </svg>
          {{ shape.label }}
        </div>
      </figcaption>
      <div class="player" v-if="drawing.motion">
        <q-btn flat dense no-caps color="primary" :icon="playing ? 'pause' : 'play_arrow'"
          :label="playing ? 'Pause' : 'Play'" @click="toggle" />
        <input type="range" aria-label="Time of the playback" min="0" step="0.01"
          :max="drawing.motion.end" v-model.number="time" />
        <output aria-live="off">{{ reading }}</output>
      </div>
    </figure>`,
  props: { drawing: Object, chart: Number },
  data: () => ({ time: 0, playing: false }),
  computed: {
    panels() {
      return Vue.toRaw(this.drawing).panels.map(laidOut);
    },
    legend() {
      const named = this.panels.flatMap((panel) => panel.shapes);
      const entries = named.filter((shape) => shape.label && shape.role != "text");
      return [...new Map(entries.map((shape) => [shape.label, shape])).values()];
    },
    slip() {
      const slips = Vue.toRaw(this.drawing).motion?.slips;
      if (!slips || !this.time) return 0;
      const next = slips.findIndex(([time]) => time >= this.time);
      if (next < 1) return slips.at(next)[1];
      const [[t0, s0], [t1, s1]] = slips.slice(next - 1, next + 1);
      return s0 + ((s1 - s0) * (this.time - t0)) / (t1 - t0);
    },
    reading() {
      const slip = Math.abs(this.slip) < 1 ? `${(100 * this.slip).toFixed(1)} cm` : `${this.slip.toFixed(2)} m`;
      return `${this.time.toFixed(1)} s, slip ${slip}` + (this.slip ? ", not to scale" : "");
    },
  },
  watch: {
    time: "placeCursor",
    drawing() {
      this.time = Math.min(this.time, this.drawing.motion?.end ?? 0);
    },
  },
  methods: {
    moved(shape, panel) {
      const share = Math.min(this.slip / (this.drawing.motion?.reach || 1), 3);
      return `translate(${shape.move.map((part) => part * share * TRAVEL * panel.size)})`;
    },
    toggle() {
      if (!(this.playing = !this.playing)) return cancelAnimationFrame(this.frame);
      if (this.time >= this.drawing.motion.end - 0.01) this.time = 0;
      let before = performance.now();
      const step = () => {
        const [now, end] = [performance.now(), this.drawing.motion?.end ?? 0];
        this.time = Math.min(this.time + (now - before) / 1000, end);
        before = now;
        this.playing &&= this.time < end;
        if (this.playing) this.frame = requestAnimationFrame(step);
      };
      step();
    },
    placeCursor() {
      const chart = getElement(this.chart)?.chart;
      if (!chart) return;
      const x = chart.convertToPixel({ xAxisIndex: 0 }, this.time);
      const shown = this.time > 0 && x >= 62 && x <= chart.getWidth() - 14;
      chart.getDom().style.setProperty("--cursor", `${shown ? x : -9}px`);
    },
  },
  mounted() {
    // A zoom or a new answer moves the cursor's place.
    this.watching = setInterval(() => this.time && this.placeCursor(), 300);
  },
  beforeUnmount() {
    clearInterval(this.watching);
    cancelAnimationFrame(this.frame);
  },
};

function laidOut(panel) {
  const points = panel.shapes.flatMap((shape) => shape.points);
  const [left, top] = [0, 1].map((n) => Math.min(...points.map((point) => point[n])));
  const [right, bottom] = [0, 1].map((n) => Math.max(...points.map((point) => point[n])));
  const scale = HEIGHT / Math.max(bottom - top, (right - left) / 3, 1e-9);
  const [width, height] = [(right - left) * scale, (bottom - top) * scale];
  const shapes = panel.shapes.map((shape) => {
    const placed = shape.points.map(([x, y]) => [(x - left) * scale, (y - top) * scale]);
    const tag = FILLED.includes(shape.role) ? "polygon" : "polyline";
    return { ...shape, tag, path: placed.join(" "), at: { x: placed[0][0], y: placed[0][1] } };
  });
  let bar = null;
  if (panel.metres) {
    const most = width / scale / 3;
    const metres = [5, 2, 1].map((n) => n * 10 ** Math.floor(Math.log10(most))).find((n) => n <= most);
    const [x, y] = [width - metres * scale, height + 12];
    const path = [[x, y - 4], [x, y], [width, y], [width, y - 4]].join(" ");
    bar = { metres: +metres?.toPrecision(1), path, at: { x: x - 24, y: y - 2 } };
  }
  const box = [-20, -6, width + 30, height + 26];
  return { shapes, bar, box: box.join(" "), aspect: box[2] / box[3], size: Math.max(width, height) };
}
