//! Scale factors that are powers of two, and so change no digit.

use crate::model::{Matrix, power_of_two};

/// Geometric scaling of the columns that are not pinned, then rows with a largest entry near 1.
pub fn scales(matrix: &Matrix<usize, usize>, is_pinned: &[bool]) -> (Vec<f64>, Vec<f64>) {
    const PASSES: usize = 4;
    const NO_ENTRY: (f64, f64) = (f64::INFINITY, 0.0);
    let widen = |(least, largest): (f64, f64), a: f64| (least.min(a), largest.max(a));
    let range = |entries: &[(usize, f64)], scales: &[f64]| {
        entries.iter().map(|&(j, a)| a.abs() * scales[j]).fold(NO_ENTRY, widen)
    };
    let mut columns = vec![1.0; is_pinned.len()];
    for _ in 0..if is_pinned.contains(&false) { PASSES } else { 0 } {
        let mut ranges = vec![NO_ENTRY; columns.len()];
        for (_, entries) in matrix.iter() {
            let (least, largest) = range(entries, &columns);
            let mean = (least * largest).sqrt();
            entries.iter().for_each(|&(j, a)| ranges[j] = widen(ranges[j], a.abs() / mean));
        }
        for (j, &(least, largest)) in ranges.iter().enumerate().filter(|&(j, range)| !is_pinned[j] && range.1 > 0.0) {
            columns[j] = power_of_two((least * largest).sqrt().recip());
        }
    }
    let rows = matrix.iter().map(|(_, entries)| power_of_two(range(entries, &columns).1)).collect();
    (columns, rows)
}
