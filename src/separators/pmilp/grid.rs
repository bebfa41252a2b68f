//! The grid of θ, which section 3 enriches by bisection when it yields nothing.

/// A run has stalled once the grid yields nothing at this spacing.
const FINAL_SPACING: f64 = 1.0 / 160.0;

/// Values of θ in (0, ½] (M3), walked in a circle.
#[derive(Clone, Debug)]
pub struct Grid {
    /// By increasing θ, each with whether it has been tried on the current point.
    points: Vec<(f64, bool)>,
    next: usize,
    bisections: u32,
}

impl Grid {
    /// `thetas` increase.
    pub fn new(thetas: &[f64]) -> Self {
        Self { points: thetas.iter().map(|&theta| (theta, false)).collect(), next: 0, bisections: 0 }
    }

    /// Makes every θ untried, for a new point.
    pub fn reopen(&mut self) {
        self.points.iter_mut().for_each(|point| point.1 = false);
    }

    /// The next untried θ.
    pub fn take(&mut self) -> Option<f64> {
        let count = self.points.len();
        let at = (self.next..self.next + count).map(|at| at % count).find(|&at| !self.points[at].1)?;
        // Neighbours give much the same disjunctions, so the walk strides across the grid.
        self.next = at + 1 + 3 * count / 8;
        self.points[at].1 = true;
        Some(self.points[at].0)
    }

    /// Some θ of the grid, which does not count as tried.
    pub fn sample(&self, random: &mut fastrand::Rng) -> f64 {
        self.points[random.usize(..self.points.len())].0
    }

    pub fn is_walked(&self) -> bool {
        self.points.iter().all(|point| point.1)
    }

    /// Halves each interval that is wider than the final spacing. False if there is none.
    pub fn bisect(&mut self) -> bool {
        let middles: Vec<_> =
            self.intervals().filter(|(a, b)| is_wide(b - a)).map(|(a, b)| ((a + b) / 2.0, false)).collect();
        self.bisections += u32::from(!middles.is_empty());
        self.points.extend(&middles);
        self.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        !middles.is_empty()
    }

    pub fn bisections(&self) -> u32 {
        self.bisections
    }

    /// d, the largest distance between neighbours.
    pub fn spacing(&self) -> f64 {
        self.intervals().map(|(a, b)| b - a).fold(0.0, f64::max)
    }

    pub fn is_finest(&self) -> bool {
        !is_wide(self.spacing())
    }

    /// Whether every θ has been tried at the final spacing.
    pub fn is_finished(&self) -> bool {
        self.is_walked() && self.is_finest()
    }

    /// The intervals from 0 on. By Corollary 2.4 the last θ's neighbour is its mirror image, 1 − θ.
    fn intervals(&self) -> impl Iterator<Item = (f64, f64)> {
        let thetas = self.points.iter().map(|point| point.0);
        let mirror = self.points.last().map(|last| 1.0 - last.0);
        [0.0].into_iter().chain(thetas.clone()).zip(thetas.chain(mirror))
    }
}

fn is_wide(distance: f64) -> bool {
    distance > FINAL_SPACING * (1.0 + 1e-9)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_grid_ends_at_the_multiples_of_one_in_160() {
        let mut grid = Grid::new(&[0.05, 0.1, 0.2, 0.3, 0.4, 0.5]);
        while grid.bisect() {}
        let mut steps: Vec<_> =
            std::iter::from_fn(|| grid.take()).map(|theta| (theta * 160.0).round() as u32).collect();
        steps.sort_unstable();
        assert_eq!(steps, (1..=80).collect::<Vec<_>>());
        assert!(grid.is_finished());
    }

    #[test]
    fn a_grid_that_stops_short_of_one_half_grows_up_to_it() {
        let mut grid = Grid::new(&[0.1]);
        while grid.bisect() {}
        let largest = std::iter::from_fn(|| grid.take()).fold(0.0, f64::max);
        assert_eq!(largest, 0.5);
    }
}
