//! The entry point of a map. It takes from the search only tiles that carry their own proofs.

use super::map::{Map, Side};
use super::outcome::{Outcome, Reason};
use super::property::check_question;
use crate::Error;
use crate::eigen::{self, Property};
use crate::expression::{Expression, Parameter};
use crate::family::{Family, Unknowns};
use crate::robust::cell::Pins;
use crate::robust::goal::Goal;
use crate::robust::load::Tile;
use crate::robust::options::Decider;
use crate::robust::piece::Piece;
use crate::robust::witness::is_product_positive;
use crate::robust::working::WorkingFamily;
use crate::scalar::text::{Direction, Number, print_directed, quote};
use crate::scalar::{Ball, Float, Precision, RigorousScalar, compiled};

/// The tolerance of a map over one range, and over two, unless one is given.
const TOLERANCES: [f64; 2] = [1e-7, 1.0 / 256.0];
/// An end of a range that is no decimal gets this many digits.
const END_DIGITS: usize = 12;

/// Widens the range until both its ends are decimals.
pub(super) fn widen_to_decimals(parameter: &mut Parameter) {
    for (end, direction) in parameter.ends.iter_mut().zip([Direction::Down, Direction::Up]) {
        if end.as_real_number().is_none_or(|number| number.text().contains('/')) {
            let ball: Ball = end.constant(Precision::BINARY64);
            let bound = if direction == Direction::Down { ball.lower() } else { ball.upper() };
            let decimal = bound
                .is_finite()
                .then(|| Number::parse(&print_directed(&bound, END_DIGITS, direction)));
            if let Some(Ok(decimal)) = decimal {
                *end = Expression::real(decimal);
            }
        }
    }
}

impl Decider {
    /// Proves where in the ranges of one or two parameters every member has the property, and where some
    /// member lacks it. The other unknowns take all their values.
    ///
    /// The [tolerance](Decider::tolerance) is the share of its size to which an edge of one range is found,
    /// by default 1e-7. For two ranges it is a share of each, by default 1/256.
    ///
    /// ```
    /// use radiipol::{Ball, Decider, Family, Property, robust::Outcome};
    ///
    /// let family: Family = "gain = [0, 10]; c = [2, 3]; A = [0, 1, 0; 0, 0, 1; -gain, -2, -c]".parse()?;
    /// let map = Decider::new().map::<Ball>(&family, Property::Hurwitz, &["gain"])?;
    /// let [_, highest] = map.parts(Outcome::Holds)[0][0];
    /// assert!(3.99999 < highest && highest < 4.0);
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Decider::decide`], or if the names are not those of one or two parameters, or if positive
    /// definiteness is asked of a pencil.
    pub fn map<S: RigorousScalar>(
        &self,
        family: &Family,
        property: Property,
        over: &[impl AsRef<str>],
    ) -> Result<Map, Error> {
        type MapIn<F> = fn(&Decider, &WorkingFamily<'_, F>, Property, &[usize]) -> Map;
        self.check_tolerance()?;
        if !(1..=2).contains(&over.len()) {
            return Err(Error::value(format!(
                "a map is over one or two parameters, and not {}",
                over.len()
            )));
        }
        let (unknowns, mut coordinates) = (Unknowns::new(family)?, Vec::new());
        for name in over.iter().map(AsRef::as_ref) {
            let found = unknowns.find_parameters(name, |full| full == name)?[0];
            if coordinates.contains(&found) {
                return Err(Error::value(format!("{} is named twice", quote(name))));
            }
            coordinates.push(found);
        }
        let unknowns = unknowns.edit_parameters(&coordinates, &widen_to_decimals)?;
        let working = self.working_on::<S>(&unknowns, property)?;
        if coordinates
            .iter()
            .any(|&k| unknowns.parameter(k).and_then(Parameter::rational_ends).is_none())
        {
            return Err(Error::value("a range of the map is beyond that of a double"));
        }
        if self.margin || self.piece.is_some() || !self.fixed.is_empty() {
            return Err(Error::value("a map has no margin and no piece"));
        }
        if property == Property::PositiveDefinite && unknowns.is_pencil() {
            return Err(Error::value(
                "positive definiteness of a pencil is about the whole box, and has no map",
            ));
        }
        check_question(self, &working, property)?;
        Ok(compiled!(map_in::<S::Float> as MapIn)(self, &working, property, &coordinates))
    }

    /// The map of a family with two unknowns of any kind, for a picture. Its bounds may be rounded.
    #[cfg(feature = "plot")]
    pub(crate) fn map_of_box(&self, unknowns: &Unknowns, property: Property) -> Result<Map, Error> {
        Ok(map_in(self, &self.working_on::<Ball>(unknowns, property)?, property, &[0, 1]))
    }
}

/// Whether the form of the family shows that no member has the property.
fn fails_everywhere<F: Float>(working: &WorkingFamily<'_, F>, property: Property) -> bool {
    let (unknowns, except) = (working.unknowns(), working.except);
    // At most half of a mirrored spectrum is stable.
    let is_half_enough =
        2 * except < unknowns.order() && !(unknowns.finite && unknowns.is_pencil());
    match property {
        Property::Hurwitz => {
            unknowns.zeros() > except || (is_half_enough && unknowns.is_mirrored())
        }
        Property::Invertible | Property::PositiveDefinite => unknowns.zeros() > 0,
        Property::Schur | Property::Imaginary => false,
    }
}

/// The sign of the real determinant at the centre of a tile, where all other unknowns are pinned.
fn is_determinant_positive<F: Float>(
    working: &WorkingFamily<'_, F>,
    piece: &Piece,
    pins: &Pins,
) -> Option<bool> {
    let unknowns = working.unknowns();
    let mut point = Vec::from_iter(piece.sides(unknowns.count())?.iter().map(|side| (side.0, 0.0)));
    pins.iter().for_each(|&(k, value)| point[k].0 = value);
    let form = working
        .encloser
        .enclose(1.0, &point)
        .ok()
        .filter(|_| unknowns.real || unknowns.hermitian)?;
    is_product_positive(&eigen::values(
        form.a.discs(),
        None,
        None,
        unknowns.hermitian,
        &working.context,
    )?)
}

/// What the proofs of a tile show at each of its values.
fn outcome<F: Float>(
    working: &WorkingFamily<'_, F>,
    property: Property,
    over: &[usize],
    Tile { piece, proofs }: &Tile,
) -> Outcome {
    let count = working.unknowns().count();
    // Where a goal is proved for all values of the tile.
    let pins = |goal| {
        let all = proofs.iter().filter_map(move |proof| proof.pins(working, goal, piece));
        all.filter(|pins| pins.iter().all(|pin| !over.contains(&pin.0)))
    };
    let signs = Vec::from_iter(
        pins(Goal::Nonzero).filter_map(|pins| is_determinant_positive(working, piece, pins)),
    );
    let is_singular =
        property == Property::Invertible && signs.contains(&true) && signs.contains(&false);
    if (0..count).any(|k| !over.contains(&k) && piece.cuts_along(k).next().is_some()) {
        Outcome::Undecided
    } else if is_singular
        || working.refutations(property).into_iter().any(|goal| pins(goal).next().is_some())
    {
        Outcome::Fails
    } else if pins(working.goal(property)).any(Vec::is_empty) {
        Outcome::Holds
    } else {
        Outcome::Undecided
    }
}

/// The exact range of each coordinate of the map.
fn sides(unknowns: &Unknowns, over: &[usize], piece: &Piece) -> Option<Vec<Side>> {
    let sides = piece.sides(unknowns.count())?;
    let side = |&k: &usize| {
        let ([middle, radius], (centre, half)) = (unknowns.range_of(k)?, sides[k]);
        let mut ends = [centre - half, centre + half]
            .map(|end| middle.add(&radius.multiply(&Number::Binary(end))));
        ends.sort_by(Number::compare);
        Some(ends)
    };
    over.iter().map(side).collect()
}

fn map_in<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    property: Property,
    over: &[usize],
) -> Map {
    let unknowns = working.unknowns();
    let mut search = decider.search(working).with_crew(decider.crew(working, over));
    let (mut judged, mut reason) = (vec![(Outcome::Fails, Piece::whole())], None);
    if !(fails_everywhere(working, property) && working.is_regular_at_midpoint()) {
        let tolerance = decider.tolerance.unwrap_or(TOLERANCES[over.len() - 1]);
        let (tiles, is_finished) = search.map(property, over, tolerance);
        judged = tiles
            .into_iter()
            .map(|tile| (outcome(working, property, over, &tile), tile.piece))
            .collect();
        reason = (!is_finished)
            .then(|| if search.is_cancelled() { Reason::Cancelled } else { Reason::Budget });
    }
    if Piece::merge(judged.iter().map(|tile| tile.1.clone())) != [Piece::whole()] {
        (judged, reason) = (vec![(Outcome::Undecided, Piece::whole())], Some(Reason::Pieces));
    }
    let mut parts = Vec::new();
    for outcome in [Outcome::Holds, Outcome::Fails, Outcome::Undecided] {
        let pieces =
            Piece::merge(judged.iter().filter(|tile| tile.0 == outcome).map(|tile| tile.1.clone()));
        parts.extend(
            pieces.iter().filter_map(|piece| Some((outcome, sides(unknowns, over, piece)?))),
        );
    }
    let (over, run) =
        (over.iter().map(|&k| unknowns.name_of(k)).collect(), working.run(search.boxes()));
    let (zeros, infinite) = working.zeros_and_infinite();
    Map { property, except: working.except, zeros, infinite, over, parts, reason, run }.tidied()
}
