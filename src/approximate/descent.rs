//! The limited-memory BFGS method, for a smooth function of many variables.

use std::collections::VecDeque;

/// The steps that it remembers.
const MEMORY: usize = 10;
/// A step must gain this share of what its slope promises, and is otherwise cut by this factor.
const SUFFICIENT: f64 = 1e-4;
const CUT: f64 = 0.3;

/// A function's value and gradient at one point.
pub(super) struct Slope {
    pub value: f64,
    pub gradient: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// a + `factor` b.
fn moved(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

/// The gradient times the inverse Hessian that earlier steps and their changes of gradient suggest.
fn newton_step(gradient: &[f64], history: &VecDeque<[Vec<f64>; 2]>) -> Vec<f64> {
    let (mut result, mut shares) = (gradient.to_vec(), Vec::new());
    for [step, change] in history.iter().rev() {
        let share = dot(step, &result) / dot(step, change);
        result = moved(&result, -share, change);
        shares.push(share);
    }
    if let Some([step, change]) = history.back() {
        let scale = dot(step, change) / dot(change, change);
        result.iter_mut().for_each(|component| *component *= scale);
    }
    for ([step, change], share) in history.iter().zip(shares.into_iter().rev()) {
        result = moved(&result, share - dot(change, &result) / dot(step, change), step);
    }
    result
}

/// Goes downhill from `point`, until `function` returns `None`.
pub(super) fn descend(mut point: Vec<f64>, mut function: impl FnMut(&[f64]) -> Option<Slope>) {
    let Some(mut here) = function(&point) else { return };
    let mut history = VecDeque::new();
    let (mut uphill, mut length) = (here.gradient.clone(), 1.0);
    loop {
        let trial = moved(&point, -length, &uphill);
        let Some(there) = function(&trial) else { return };
        let gains = there.value <= here.value - SUFFICIENT * length * dot(&uphill, &here.gradient);
        if !gains {
            length *= CUT;
            continue;
        }
        let [step, change] =
            [moved(&trial, -1.0, &point), moved(&there.gradient, -1.0, &here.gradient)];
        if dot(&step, &change) > 0.0 {
            history.push_back([step, change]);
            history.drain(..history.len().saturating_sub(MEMORY));
        }
        (uphill, length) = (newton_step(&there.gradient, &history), 1.0);
        (point, here) = (trial, there);
    }
}
