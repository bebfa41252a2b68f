//! Disjunctions along which P is thin around the point, by lattice reduction.
//!
//! At f = ½ the membership LP has a cut for π if max πw over |w_k| ≤ s_k / 2 is below ¼, where s_k is the slack of
//! z_k. Dikin's ellipsoid Σ (w_k / s_k)² ≤ 1 stands in for that polytope. Its width along π is √(πGπ), where G is the
//! integer columns' part of the inverse of H = Σ g_k g_kᵀ / s_k². So the disjunctions to try are the short vectors of
//! the integer lattice under G for which πx̂ is far from an integer, and LLL finds those.

use crate::cut::{fractionality, nearest_integer};
use crate::lp::vector::{add, dot, vectorised};
use crate::model::{Col, SparseVec};
use crate::separators::Round;
use crate::separators::subspace::{Axis, Block};
use crate::work::Meter;

/// The most integer columns in one lattice, and the most directions taken from it.
const MAX_DIMENSION: usize = 120;
const MAX_DIRECTIONS: usize = 30;

/// Two directions are worth combining if the square of their cosine under G is above this.
const RELATED: f64 = 0.05;

/// Lovász's constant.
const DELTA: f64 = 0.9;

/// H is dense, so a block with more columns than the first is left to one task, and one with more than the second is
/// reduced in parts.
const MAX_COLUMNS: [usize; 2] = [400, 1500];

/// The non-zeros of such a part: the rows around one fractional column.
const PART_NONZEROS: usize = 1000;

/// Beyond this the reduction has lost its accuracy, and a cut would be useless anyway.
const MAX_COEFFICIENT: f64 = 1e4;

/// Vectorised passes over dense rows cost this fraction of those over sparse ones.
const DENSE: usize = 6;

/// How often the task with this index may reduce the block's lattice at one point.
pub fn turns(block: &Block, task: usize) -> usize {
    if is_in_parts(block) {
        block.matrix.nonzeros().div_ceil(PART_NONZEROS)
    } else {
        usize::from(block.columns.len() <= MAX_COLUMNS[usize::from(task == 0)])
    }
}

fn is_in_parts(block: &Block) -> bool {
    block.columns.len() > MAX_COLUMNS[1]
}

/// The work of [`thin_directions`] on a large block, roughly.
pub fn work(block: &Block) -> f64 {
    4e-8 * (if is_in_parts(block) { MAX_COLUMNS[0] } else { block.columns.len() } as f64).powi(2)
}

/// Some π over the block's columns, each with its promise: f (1 − f) over its width.
pub fn thin_directions(
    round: &Round,
    block: &Block,
    random: &mut fastrand::Rng,
    meter: &mut Meter,
) -> Vec<(f64, SparseVec<Col>)> {
    let part = is_in_parts(block).then(|| {
        let fractional = block.columns.iter().copied().filter(|&col| round.p.is_fractional(col, round.point.x()[col]));
        meter.charge_entries(2 * block.columns.len());
        Block::around(round, random.choice(Vec::from_iter(fractional)), PART_NONZEROS, meter)
    });
    let block = part.as_ref().unwrap_or(block);
    let chosen = block.neighbouring_integers(round, MAX_DIMENSION, random);
    let reduced = vectorised(
        #[inline(always)]
        || {
            let form = dikin_form(block, &chosen, random, meter)?;
            Some((reduce(&form, meter)?, form))
        },
    );
    let Some((basis, form)) = reduced else { return Vec::new() };

    let sparse = |vector: &Vec<f64>| vector.iter().copied().enumerate().filter(|entry| entry.1 != 0.0).collect();
    let sparse: Vec<Vec<(usize, f64)>> = basis.iter().map(sparse).collect();
    let times = |vector: &[(usize, f64)], dense: &[f64]| vector.iter().map(|&(j, p)| p * dense[j]).sum::<f64>();
    let x: Vec<f64> = chosen.iter().map(|&at| round.point.x()[block.columns[at]]).collect();
    let values: Vec<f64> = sparse.iter().map(|vector| times(vector, &x)).collect();

    // The basis vectors, and the sums and differences of two.
    let (mut squares, mut ranked) = (Vec::new(), Vec::new());
    for (i, vector) in sparse.iter().enumerate() {
        let mut image = vec![0.0; x.len()];
        vector.iter().for_each(|&(j, p)| add(&mut image, p, &form[j]));
        squares.push(times(vector, &image));
        let mut rank = |square: f64, value: f64, j: usize, sign: f64| {
            let f = fractionality(value);
            ranked.extend((f > 1e-5).then(|| (square.max(0.0).sqrt() / (f * (1.0 - f)), i, j, sign)));
        };
        rank(squares[i], values[i], i, 0.0);
        for j in 0..i {
            let product = times(&sparse[j], &image);
            // Two unrelated directions, or one in which P is flat, add nothing to each other.
            if product * product > RELATED * squares[i] * squares[j]
                && fractionality(values[j]) > 1e-6
                && fractionality(values[i]) > 1e-6
            {
                rank(
                    squares[i] + squares[j] - 2.0 * product.abs(),
                    values[i] - product.signum() * values[j],
                    j,
                    -product.signum(),
                );
            }
        }
        meter.charge_entries(x.len() * (vector.len() + 4));
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let direction = |&(score, i, j, sign): &(f64, usize, usize, f64)| {
        let entries =
            chosen.iter().zip(basis[i].iter().zip(&basis[j])).map(|(&at, (a, b))| (block.columns[at], a + sign * b));
        let mut pi: SparseVec<Col> = entries.filter(|entry| entry.1 != 0.0).collect();
        pi.sort_unstable_by_key(|entry| entry.0);
        (score.recip(), pi)
    };
    ranked.iter().take(MAX_DIRECTIONS).map(direction).collect()
}

/// G for the `chosen` columns. `None` if H is too near to singular.
#[inline(always)]
fn dikin_form(block: &Block, chosen: &[usize], random: &mut fastrand::Rng, meter: &mut Meter) -> Option<Vec<Vec<f64>>> {
    // The other columns come first, the sparsest first, and are eliminated.
    let n = block.columns.len();
    let mut degree = vec![0; n];
    block.matrix.iter().for_each(|(_, entries)| entries.iter().for_each(|&(j, _)| degree[j] += entries.len()));
    chosen.iter().enumerate().for_each(|(rank, &at)| degree[at] = usize::MAX / 2 + rank);
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(|&at| degree[at]);
    let mut place = vec![0; n];
    order.iter().enumerate().for_each(|(rank, &at)| place[at] = rank);

    // A tight row counts as slightly slack, by a varying amount: less gives thinner directions, more gives smaller π.
    let least_slack = 0.1 / (1.0 + 9.0 * random.f64()).powi(2);
    let mut h = vec![vec![0.0; n]; n];
    for (at, axis) in block.axes.iter().enumerate() {
        let unit = [(at, 1.0)];
        let entries = at.checked_sub(n).map_or(&unit[..], |row| &block.matrix[row]);
        let own = |axis: &Axis| axis.below.min(axis.above).min(1e3);
        let reach = entries.iter().map(|&(j, a)| (a * own(&block.axes[j])).powi(2)).sum::<f64>().sqrt().max(1e-7);
        let weight = (own(axis) + reach * least_slack * if axis.fixed { 0.1 } else { 1.0 }).powi(-2);
        for &(i, a) in entries {
            entries.iter().for_each(|&(j, b)| h[place[i]][place[j]] += weight * a * b);
        }
        meter.charge_entries(entries.len().pow(2) / 2);
    }
    let first = n - chosen.len();
    for k in 0..first {
        let (done, rest) = h.split_at_mut(k + 1);
        let pivot = Some(&done[k]).filter(|row| row[k] > 0.0 && !meter.stop().is_raised())?;
        for (i, row) in (k + 1..).zip(rest).filter(|&(i, _)| pivot[i] != 0.0) {
            add(&mut row[i..], -pivot[i] / pivot[k], &pivot[i..]);
            meter.charge_entries(2 + (n - i) / DENSE);
        }
    }
    meter.charge_entries((2 * n * n + chosen.len().pow(3)) / DENSE);
    let schur = (first..n).map(|i| (first..n).map(|j| h[i.min(j)][i.max(j)]).collect()).collect();
    invert(schur)
}

/// Gauss-Jordan elimination in place, which needs no pivoting on a positive definite matrix.
#[inline(always)]
fn invert(mut matrix: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
    for k in 0..matrix.len() {
        let mut pivot = std::mem::take(&mut matrix[k]);
        let divisor = Some(std::mem::replace(&mut pivot[k], 1.0)).filter(|&divisor| divisor > 0.0)?;
        pivot.iter_mut().for_each(|value| *value /= divisor);
        for row in matrix.iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::take(&mut row[k]);
            add(row, -factor, &pivot);
        }
        matrix[k] = pivot;
    }
    Some(matrix)
}

/// An LLL-reduced basis of the integer lattice under the quadratic form.
#[inline(always)]
fn reduce(form: &[Vec<f64>], meter: &mut Meter) -> Option<Vec<Vec<f64>>> {
    // Gram-Schmidt on the unit vectors: vector i is its own orthogonal part, of squared length `squares[i]`, plus
    // `mu[i][j]` times that of each earlier j.
    let n = form.len();
    let (mut mu, mut squares): (Vec<Vec<f64>>, Vec<f64>) = (Vec::new(), Vec::new());
    for row in form {
        let mut products: Vec<f64> = Vec::with_capacity(n);
        for (earlier, entry) in mu.iter().zip(row) {
            products.push(entry - dot(earlier, &products));
        }
        let own: Vec<f64> = products.iter().zip(&squares).map(|(product, square)| product / square).collect();
        squares.push(Some(row[mu.len()] - dot(&own, &products)).filter(|&square| square > 0.0)?);
        mu.push(own);
    }
    let mut basis: Vec<Vec<f64>> = (0..n).map(|i| (0..n).map(|j| f64::from(i == j)).collect()).collect();
    let (mut k, mut entries) = (1, n.pow(3) / DENSE);
    while k < n && entries < 200 * n.pow(3) {
        entries += size_reduce(&mut basis, &mut mu, k, k - 1);
        let m = mu[k][k - 1];
        let swapped = squares[k] + m * m * squares[k - 1];
        if swapped >= DELTA * squares[k - 1] {
            for j in (0..k - 1).rev() {
                entries += size_reduce(&mut basis, &mut mu, k, j);
            }
            entries += k / 2;
            k += 1;
            continue;
        }
        let new_m = m * squares[k - 1] / swapped;
        (squares[k - 1], squares[k]) = (swapped, squares[k - 1] * squares[k] / swapped);
        basis.swap(k - 1, k);
        mu.swap(k - 1, k);
        mu[k - 1].pop();
        mu[k].push(new_m);
        for row in &mut mu[k + 1..] {
            let t = row[k];
            row[k] = row[k - 1] - m * t;
            row[k - 1] = t + new_m * row[k];
        }
        entries += 8 + (n - k) / 2;
        k = (k - 1).max(1);
    }
    meter.charge_entries(entries);
    basis.retain(|vector| vector.iter().all(|p| p.abs() <= MAX_COEFFICIENT));
    Some(basis)
}

/// Takes the nearest whole multiple of vector `j` from vector `k`, and returns the entries read.
#[inline(always)]
fn size_reduce(basis: &mut [Vec<f64>], mu: &mut [Vec<f64>], k: usize, j: usize) -> usize {
    let q = nearest_integer(mu[k][j]);
    if q == 0.0 {
        return 0;
    }
    let ((earlier, own), (others, vector)) = (mu.split_at_mut(k), basis.split_at_mut(k));
    add(&mut own[0], -q, &earlier[j]);
    own[0][j] -= q;
    add(&mut vector[0], -q, &others[j]);
    4 + (vector[0].len() + j) / DENSE
}
