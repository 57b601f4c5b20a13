// A trend: the mean within its extremes, over bands for holds and faults, with set points, alarm
// limits and a cursor. A loop's has its set point as a curve, and its output in a strip below.

import { curve, fitAxis, paint, plot } from './plot.js';
import { colour } from './theme.js';
import { timeTicks } from './timeaxis.js';

const PIXELS_PER_TICK = 70;
const LABEL_HEIGHT = 15;
const STRIP = 4;

/** A limit is near within so many spans of the axis, or so many times the scale's noise. */
const NEAR_SPANS = 1.5;
const NEAR_NOISE = 50;

/** Left free above the output's strip, as a share of its range. */
const HEADROOM = 0.3;

const timeOf = (trend, i) => trend.from + (i + 0.5) * trend.step_s;

const pointsOf = (trend, field, convert = (value) => value) =>
  trend[field].map((value, i) => ({ x: timeOf(trend, i), y: convert(value) }));

/** The shade tells the share of the time; the strip keeps even one faulted sample in sight. */
function drawBands({ ctx, chartArea, scales }, trend, field) {
  const fault = field === 'fault';
  const stripY = fault ? chartArea.top : chartArea.bottom - STRIP;
  const edge = (i) => Math.round(scales.x.getPixelForValue(trend.from + i * trend.step_s));

  ctx.fillStyle = colour(fault ? 'bad' : 'caution-mark');
  trend[field].forEach((share, i) => {
    if (!share) return;

    const width = edge(i + 1) - edge(i);

    ctx.globalAlpha = 0.24 * share;
    ctx.fillRect(edge(i), chartArea.top, width, chartArea.height);
    ctx.globalAlpha = fault ? 1 : 0.25 + 0.75 * share;
    ctx.fillRect(edge(i), stripY, Math.max(fault ? STRIP : 1, width), STRIP);
  });
  ctx.globalAlpha = 1;
}

function drawLine(ctx, dash, from, to, tone) {
  ctx.setLineDash(dash);
  ctx.lineWidth = tone ? 1.5 : 1;
  ctx.strokeStyle = colour(tone || 'muted');
  ctx.beginPath();
  ctx.moveTo(...from);
  ctx.lineTo(...to);
  ctx.stroke();
  ctx.setLineDash([]);
}

/** The foot of each label, for lines at `ys` from the lowest up: apart, and inside the chart. */
function labelPlaces(ys, { top, bottom }) {
  let y = Infinity;

  return ys.map((lineY, i) => {
    y = Math.min(lineY - 2, bottom - 2, y - LABEL_HEIGHT);
    return Math.max(y, top + (ys.length - i) * LABEL_HEIGHT);
  });
}

/** A level that is off the scale has no line, and its label points to it from the edge. */
function drawLevels({ ctx, chartArea, scales }, levels) {
  const { left, right, width } = chartArea;
  const sorted = [...levels].sort((a, b) => a.value - b.value);
  const ys = sorted.map(({ value }) => Math.round(scales.y.getPixelForValue(value)) + 0.5);
  const places = labelPlaces(ys, scales.y);
  const arrowTo = (value) => (value < scales.y.min && '↓ ') || (value > scales.y.max && '↑ ') || '';

  sorted.forEach(({ value, tone }, i) => {
    if (!arrowTo(value)) drawLine(ctx, tone ? [] : [5, 4], [left, ys[i]], [right, ys[i]], tone);
  });
  ctx.font = `12px ${getComputedStyle(ctx.canvas).fontFamily}`;
  ctx.textBaseline = 'bottom';
  sorted.forEach(({ value, label, tone }, i) => {
    const text = arrowTo(value) + label;

    ctx.fillStyle = `${colour('surface')}d0`;
    ctx.fillRect(left, places[i], ctx.measureText(text).width + 8, -LABEL_HEIGHT);
    ctx.fillStyle = colour(tone || 'text');
    ctx.fillText(text, left + 4, places[i], width - 4);
  });
}

/** To the curve, its set points, and the limits that are near enough not to flatten it. */
function fitToLevels(axis, { scale, levels }) {
  const setPoints = levels.filter(({ tone }) => !tone).map(({ value }) => value);

  fitAxis(axis, scale, 10, setPoints);

  const reach = Math.max(NEAR_SPANS * (axis.max - axis.min), NEAR_NOISE * scale.noise);
  const near = levels.map(({ value }) => value)
    .filter((value) => value > axis.min - reach && value < axis.max + reach);

  fitAxis(axis, scale, 10, near);
}

function drawCursor({ ctx, chartArea, scales }, time, value) {
  const x = scales.x.getPixelForValue(time);

  drawLine(ctx, [], [x, chartArea.top], [x, chartArea.bottom]);
  if (value === null) return;
  ctx.fillStyle = colour('accent');
  ctx.beginPath();
  ctx.arc(x, scales.y.getPixelForValue(value), 5, 0, 2 * Math.PI);
  ctx.fill();
}

/** Sets the output's strip off from the reading. */
function drawStrip({ ctx, chartArea: { left, width }, scales: { strip } }) {
  const top = strip.getPixelForValue(100);

  ctx.fillStyle = `${colour('output')}12`;
  ctx.fillRect(left, top, width, strip.bottom - top);
}

const overlay = (view) => ({
  id: 'overlay',
  beforeDatasetsDraw(chart) {
    if (!view.trend) return;
    if (view.loop) drawStrip(chart);
    drawBands(chart, view.trend, 'held');
    drawBands(chart, view.trend, 'fault');
  },
  afterDatasetsDraw(chart) {
    const { trend, cursor, scale, levels } = view;

    drawLevels(chart, levels);
    if (cursor === null) return;
    drawCursor(chart, timeOf(trend, cursor), scale.convert(trend.mean[cursor]));
  },
});

/** A point with a gap on both sides has no line to show it. */
function lonePointRadius({ dataset: { data }, dataIndex: i }) {
  return [data[i - 1], data[i + 1]].some((point) => point && point.y !== null) ? 0 : 2;
}

const spreadCurves = (tone, yAxisID) => [
  curve({ yAxisID, borderColor: paint(tone), pointRadius: lonePointRadius }),
  curve({ yAxisID, borderWidth: 0, backgroundColor: paint(tone, '30'), fill: '+1' }),
  curve({ yAxisID, borderWidth: 0 }),
];

const spreadPoints = (trend, convert) =>
  ['mean', 'max', 'min'].map((field) => pointsOf(trend, field, convert));

const loopCurves = () => [
  curve({
    yAxisID: 'y', borderColor: paint('text'), borderWidth: 1.5, borderDash: [5, 4],
    stepped: 'middle',
  }),
  ...spreadCurves('output', 'strip'),
];

function outputAxis(view) {
  const least = () => (view.loop && view.loop.twoSided ? -100 : 0);

  return {
    afterDataLimits(axis) {
      Object.assign(axis, { min: least(), max: 100 + HEADROOM * (100 - least()) });
    },
    afterBuildTicks(axis) {
      axis.ticks = [least(), (least() + 100) / 2, 100].map((value) => ({ value }));
    },
    bounds: 'data',
    ticks: { autoSkip: false, callback: (value) => `${value} %` },
  };
}

const chartSettings = (view, ofLoop) => ({
  datasets: [...spreadCurves('accent', 'y'), ...(ofLoop ? loopCurves() : [])],
  strip: ofLoop && outputAxis(view),
  x: {
    afterBuildTicks(axis) {
      const most = Math.min(axis.chart.width / PIXELS_PER_TICK, 10);

      axis.ticks = view.trend ? timeTicks(axis.min, axis.max, most) : [];
    },
    ticks: { callback: (value, i, ticks) => ticks[i].label },
  },
  y: {
    afterDataLimits(axis) {
      if (view.scale) fitToLevels(axis, view);
    },
  },
  plugins: [overlay(view)],
});

function followPointer(chart, view, moveCursor) {
  const { canvas } = chart;

  canvas.onpointerdown = canvas.onpointermove = ({ offsetX }) => {
    const time = chart.scales.x.getValueForPixel(offsetX);

    if (view.trend) moveCursor(Math.floor((time - view.trend.from) / view.trend.step_s));
  };
  // A finger that lifts leaves the cursor, to be read.
  canvas.onpointerleave = ({ pointerType }) => pointerType === 'mouse' && moveCursor(null);
  canvas.onblur = () => moveCursor(null);
  canvas.onkeydown = ({ key, shiftKey }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key] * (shiftKey ? 10 : 1);

    if (step && view.trend) moveCursor(view.cursor === null ? Infinity : view.cursor + step);
  };
}

/** `onCursor` gets the index of the point under the cursor, or null. Null without Chart.js. */
export function trendChart(canvas, ofLoop, onCursor) {
  const view = { trend: null, scale: null, levels: [], loop: null, cursor: null };
  const drawing = plot(canvas, chartSettings(view, ofLoop));

  if (!drawing) return null;

  const { chart } = drawing;

  function moveCursor(index) {
    view.cursor = index === null ? null : Math.max(0, Math.min(index, view.trend.mean.length - 1));
    onCursor(view.cursor);
    chart.draw();
  }

  followPointer(chart, view, moveCursor);
  return {
    close() {
      // It loses the focus as it leaves the page, when there is no chart to draw.
      canvas.onblur = canvas.onpointerleave = null;
      drawing.close();
    },
    /**
     * `levels` are { value, label }, in the unit shown. An alarm limit has a `tone` too. `loop`
     * has the trends `setPoint` and `output`, and `twoSided`.
     */
    show({ trend, scale, levels, loop }) {
      const cursor = view.cursor;
      const curves = spreadPoints(trend, scale.convert);

      if (loop) {
        curves.push(pointsOf(loop.setPoint, 'mean', scale.convert), ...spreadPoints(loop.output));
      }
      Object.assign(view, { trend, scale, levels, loop, cursor: null });
      curves.forEach((points, n) => {
        chart.data.datasets[n].data = points;
      });
      Object.assign(chart.options.scales.x, { min: trend.from, max: trend.to });
      chart.update();
      moveCursor(cursor);
    },
  };
}
