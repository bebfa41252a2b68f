//! The geometry of a plot: scales, ticks and positions. The template `chart.html` draws it as SVG.

use serde::Serialize;

use crate::console::number;

/// A line keeps at most this many points, so that the page stays small however long the traces are.
const MAX_POINTS: usize = 150;

pub type Point = (f64, f64);

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Style {
    Line,
    Dashed,
    /// A horizontal line across the plot, at the height of its one point.
    Level,
    Dot,
}

/// Something to draw. `arm` chooses its colour; without one it is grey.
pub struct Mark {
    pub style: Style,
    pub arm: Option<usize>,
    pub title: String,
    /// The model that a click opens.
    pub model: Option<usize>,
    pub points: Vec<Point>,
}

impl Mark {
    pub fn new(style: Style, arm: Option<usize>, title: &str, points: Vec<Point>) -> Self {
        Self { style, arm, title: title.into(), model: None, points }
    }
}

#[derive(Serialize)]
pub struct Chart {
    title: String,
    width: f64,
    height: f64,
    x: Axis,
    y: Axis,
    marks: Vec<Placed>,
}

#[derive(Serialize)]
struct Placed {
    style: Style,
    arm: Option<usize>,
    title: String,
    model: Option<usize>,
    points: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    FromZero,
    Logarithmic,
}

#[derive(Serialize)]
struct Axis {
    label: String,
    /// The pixels of its two ends.
    start: f64,
    end: f64,
    ticks: Vec<(f64, String)>,
    #[serde(skip)]
    is_logarithmic: bool,
    /// The values at its two ends, or their logarithms.
    #[serde(skip)]
    range: (f64, f64),
}

impl Chart {
    /// `None` if there is nothing to draw.
    pub fn new(
        title: &str,
        (width, height): Point,
        x: (&str, Scale),
        y: (&str, Scale),
        marks: Vec<Mark>,
    ) -> Option<Self> {
        let marks: Vec<Mark> = marks.into_iter().filter(|mark| !mark.points.is_empty()).collect();
        let spanning = marks.iter().filter(|mark| mark.style != Style::Level).flat_map(|mark| &mark.points);
        let y = Axis::new(y, marks.iter().flat_map(|mark| &mark.points).map(|point| point.1), height - 38.0, 10.0)?;
        let longest_tick = y.ticks.iter().map(|tick| tick.1.len()).max().unwrap_or_default();
        let x = Axis::new(x, spanning.map(|point| point.0), 28.0 + 6.5 * longest_tick as f64, width - 16.0)?;
        let place = |Mark { style, arm, title, model, points }| {
            let points = match style {
                Style::Level => [x.start, x.end].map(|end| (end, y.place(points[0].1))).into(),
                _ => thin(&points).map(|point| (x.place(point.0), y.place(point.1))).collect(),
            };
            Placed { style, arm, title, model, points }
        };
        let marks = marks.into_iter().map(place).collect();
        Some(Self { title: title.into(), width, height, x, y, marks })
    }
}

impl Axis {
    fn new((label, scale): (&str, Scale), values: impl Iterator<Item = f64>, start: f64, end: f64) -> Option<Self> {
        let is_logarithmic = scale == Scale::Logarithmic;
        let values = values.map(|value| if is_logarithmic { value.log10() } else { value }).filter(|v| v.is_finite());
        let (low, high) = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let low = if scale == Scale::FromZero { low.min(0.0) } else { low };
        // Ticks have ten digits, which a narrower range would not change.
        let high = if high - low > 1e-8 * high.abs() { high } else { low + (0.01 * low.abs()).max(1.0) };

        let step = if is_logarithmic { ((high - low) / 6.0).ceil() } else { round_step((high - low) / 5.0) };
        let (first, last) = ((low / step + 1e-6).floor(), (high / step - 1e-6).ceil());
        let range = (first * step, last * step);
        let mut axis = Self { label: label.into(), start, end, ticks: Vec::new(), is_logarithmic, range };
        let ticks = (0..=(last - first) as usize).map(|index| (first + index as f64) * step);
        let mut ticks: Vec<f64> = ticks.map(|tick| if is_logarithmic { 10_f64.powf(tick) } else { tick }).collect();
        if is_logarithmic && ticks.len() <= 3 {
            let between: Vec<f64> = ticks.iter().skip(1).flat_map(|power| [0.2 * power, 0.5 * power]).collect();
            ticks.extend(between);
        }
        axis.ticks = ticks.into_iter().map(|tick| (axis.place(tick), number(tick))).collect();
        Some(axis)
    }

    /// The pixel of a value, to a tenth.
    fn place(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { value.log10() } else { value };
        let share = ((value - self.range.0) / (self.range.1 - self.range.0)).clamp(0.0, 1.0);
        (10.0 * (self.start + share * (self.end - self.start))).round() / 10.0
    }
}

/// The least of 1, 2 or 5 times a power of ten that reaches `step`.
fn round_step(step: f64) -> f64 {
    let power = 10_f64.powf(step.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= step * (1.0 - 1e-6)).unwrap_or(10.0)
}

/// A short line as it is. Of a long one, the ends and the lowest and highest point of each stretch, so that spikes stay.
fn thin(points: &[Point]) -> impl Iterator<Item = Point> {
    let stretch = if points.len() <= MAX_POINTS { 1 } else { points.len().div_ceil(MAX_POINTS / 2 - 1) };
    let by_height = |&one: &usize, &other: &usize| points[one].1.total_cmp(&points[other].1);
    let mut kept = vec![0, points.len() - 1];
    for start in (0..points.len()).step_by(stretch) {
        let indices = start..(start + stretch).min(points.len());
        kept.extend(indices.clone().min_by(by_height).into_iter().chain(indices.max_by(by_height)));
    }
    kept.sort_unstable();
    kept.dedup();
    kept.into_iter().map(|index| points[index])
}
