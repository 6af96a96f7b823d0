//! Searches that lend their work to helpers, against closed forms and against one machine.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use radiipol::query::{Backend, Helpers, Job, Request};
use radiipol::robust::{Outcome, Reason};
use radiipol::{Family, Property};

use crate::mapping::assert_covers;
use crate::support::text::family;

/// It is zero, but only small boxes show that. So it makes any search long.
const ZERO: &str = "(sin(x + y) - sin(x)*cos(y) - cos(x)*sin(y))";

fn long(rest: &str) -> Family {
    family(&format!("x = [0, 3]; y = [0, 3]\n{}", rest.replace("ZERO", ZERO)))
}

/// What may happen to the results of a round on their way back.
type Mishap = fn(&mut Vec<Option<Job>>, &[Option<Job>]);

const MISHAPS: [Mishap; 5] = [
    |_, _| {},
    |results, _| results[0] = None,
    |results, _| results.clear(),
    |results, _| results.swap(0, 1),
    |results, earlier| *results = earlier.into(),
];

struct Here {
    family: Family,
    mishap: Mishap,
    earlier: Mutex<Vec<Option<Job>>>,
    rounds: Arc<AtomicUsize>,
}

impl Helpers for Here {
    fn count(&self) -> usize {
        3
    }

    fn run(&self, jobs: &[Job]) -> Vec<Option<Job>> {
        // Every other round is left alone, so that few are needed.
        let is_unlucky = self.rounds.fetch_add(1, Ordering::Relaxed) % 2 == 1;
        let help = |job: &Job| Request::default().help(&self.family, job.clone(), Duration::MAX);
        let mut results = Vec::from_iter(jobs.iter().map(|job| Some(help(job).unwrap())));
        let earlier = std::mem::replace(&mut *self.earlier.lock().unwrap(), results.clone());
        if is_unlucky {
            (self.mishap)(&mut results, &earlier);
        }
        results
    }
}

/// The answer with helpers, who must have had some rounds.
fn spread<T>(family: &Family, mishap: Mishap, ask: impl FnOnce(&mut Request) -> T) -> T {
    let (mut request, rounds) = (Request::default(), Arc::<AtomicUsize>::default());
    let earlier = Mutex::default();
    request.spread_over(Here { family: family.clone(), mishap, earlier, rounds: rounds.clone() });
    let answer = ask(&mut request);
    assert!(rounds.load(Ordering::Relaxed) >= 2);
    answer
}

#[test]
fn every_cell_is_tested_once_whatever_comes_back() {
    let family = long("A = [ZERO - 0.002]");
    let alone = radiipol::decide(&family, Property::Hurwitz).unwrap();
    for mishap in MISHAPS {
        let answer =
            spread(&family, mishap, |request| request.decide(&family, Property::Hurwitz)).unwrap();
        let decision = answer.decision().unwrap();
        assert_eq!((decision.outcome(), decision.boxes()), (Outcome::Holds, alone.boxes()));
    }
}

#[test]
fn a_member_on_the_boundary_is_not_lost() {
    let family = long("A = [ZERO - 0.002, 1; 0, -(x - sqrt(2))^2]");
    for mishap in MISHAPS {
        let answer =
            spread(&family, mishap, |request| request.decide(&family, Property::Hurwitz)).unwrap();
        let decision = answer.decision().unwrap();
        assert_eq!(decision.reason(), Some(Reason::Precision));
        let [low, high] = decision.shortfall().unwrap().within["x"]
            .clone()
            .map(|end| end.parse::<f64>().unwrap());
        assert!(low <= 2f64.sqrt() && 2f64.sqrt() <= high && high - low < 1e-6);
    }
}

#[test]
fn a_failing_speck_is_found() {
    let family = long("A = [ZERO - 0.002 + 0.004*exp(-1e7*((x - 1.1)^2 + (y - 2.3)^2))]");
    let answer =
        spread(&family, MISHAPS[0], |request| request.decide(&family, Property::Hurwitz)).unwrap();
    assert_eq!(answer.decision().unwrap().outcome(), Outcome::Fails);
}

#[test]
fn an_undecided_answer_is_that_of_one_machine() {
    let family = long("A = [ZERO*x^4 - 0.002]");
    let ask = |request: &mut Request| {
        request.budget = Some(12_000);
        request.decide(&family, Property::Hurwitz).unwrap().decision().unwrap().clone()
    };
    let (alone, ours) = (ask(&mut Request::default()), spread(&family, MISHAPS[0], ask));
    assert_eq!((ours.reason(), ours.boxes()), (Some(Reason::Budget), 12_000));
    assert!(alone.covered() > 0.1 && (ours.covered() - alone.covered()).abs() < 0.05);
    assert_eq!(ours.shortfall().unwrap().cause, alone.shortfall().unwrap().cause);
}

#[test]
fn a_margin_is_bracketed_with_fixed_ranges_and_exceptions() {
    let family = long("k = [-2, -1]; A = [ZERO + 0.1*k, 0; 1, 0]");
    let answer = spread(&family, MISHAPS[1], |request| {
        (request.margin, request.except, request.budget) = (true, 1, Some(30_000));
        request.fixed = vec!["x".into(), "y".into()];
        request.decide(&family, Property::Hurwitz).unwrap()
    });
    let margin = answer.decision().unwrap().margin().unwrap();
    assert!(2.0 < margin.lower() && margin.lower() < 3.0 && margin.upper() >= Some(3.0));
}

#[test]
fn a_range_holds_the_true_one() {
    let family = long("A = [ZERO + 1]");
    let answer = spread(&family, MISHAPS[3], |request| request.range(&family)).unwrap();
    let [low, high] = answer.ranges().unwrap().real_parts().outer();
    assert!(0.999 < low && low <= 1.0 && (1.0..1.001).contains(&high));
}

#[test]
fn a_map_covers_its_ranges_and_finds_the_true_edge() {
    let family = family("x = [0, pi]; y = [0, 1]; u = [0, 0.5]; A = [x*y + u - 1]");
    for mishap in MISHAPS {
        let answer = spread(&family, mishap, |request| {
            request.tolerance = Some(1.0 / 1024.0);
            request.map(&family, Property::Hurwitz, &["x", "y"]).unwrap()
        });
        let map = answer.map().unwrap();
        assert_covers(map, &[["0", "3.14159265359"], ["0", "1"]]);
        assert!(map.parts(Outcome::Holds).iter().all(|sides| sides[0][1] * sides[1][1] < 0.5));
        assert!(map.parts(Outcome::Fails).iter().all(|sides| sides[0][0] * sides[1][0] >= 0.5));
        let is_near = |sides: &Vec<[f64; 2]>| (sides[0][0] * sides[1][0] - 0.5).abs() < 0.02;
        assert!(map.reason().is_none() && map.parts(Outcome::Undecided).iter().all(is_near));
    }
}

#[test]
fn no_tile_is_given_up_because_its_job_has_ended() {
    let family = family("x = [0, 3]; y = [0, 3]; k = [-2, -1]; A = [x*y + k]");
    let ask = |request: &mut Request| {
        request.tolerance = Some(1.0 / 1024.0);
        let answer = request.map(&family, Property::Invertible, &["x", "y"]).unwrap();
        answer.map().unwrap().parts(Outcome::Undecided)
    };
    assert_eq!(spread(&family, MISHAPS[0], ask), ask(&mut Request::default()));
}

#[test]
fn a_job_is_refused_by_another_family_or_backend_and_as_text() {
    struct Keeper(Arc<Mutex<Vec<Job>>>);
    impl Helpers for Keeper {
        fn count(&self) -> usize {
            1
        }

        fn run(&self, jobs: &[Job]) -> Vec<Option<Job>> {
            *self.0.lock().unwrap() = jobs.into();
            Vec::new()
        }
    }
    let (family, kept, mut request) =
        (long("A = [ZERO - 0.002]"), Arc::default(), Request::default());
    request.spread_over(Keeper(Arc::clone(&kept)));
    assert!(request.decide(&family, Property::Hurwitz).unwrap().is_proved());
    let job = kept.lock().unwrap().pop().unwrap();
    let accepts =
        |request: &Request, family| request.help(family, job.clone(), Duration::ZERO).is_ok();
    let (other, mut in_intervals) = (long("A = [ZERO - 0.003]"), Request::default());
    in_intervals.backend = Backend::Interval;
    assert!(
        accepts(&request, &family)
            && !accepts(&request, &other)
            && !accepts(&in_intervals, &family)
    );
    #[cfg(feature = "serde")]
    assert!(serde_json::to_string(&job).unwrap_err().to_string().contains("binary"));
}
