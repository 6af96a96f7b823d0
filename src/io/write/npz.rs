//! All enclosures as NumPy arrays. `docs/formats.md` gives the layout.

use std::io::{self, Seek, Write};

use npyz::{DType, Order, WriteOptions, WriterBuilder};
use num_complex::Complex;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::Error;
use crate::eigen::{Region, Spectrum};
use crate::scalar::{Ball, Bound, Float};

struct Archive<W: Write + Seek>(ZipWriter<W>);

/// An item of an array. npyz writes the headers, but is several times slower at the items.
trait Item: Copy {
    const TYPE: &'static str;
    fn append(self, bytes: &mut Vec<u8>);
}

macro_rules! items {
    ($($type:ty: $name:literal, |$item:ident| $bytes:expr;)*) => {$(
        impl Item for $type {
            const TYPE: &'static str = $name;

            #[inline]
            fn append(self, bytes: &mut Vec<u8>) {
                let $item = self;
                bytes.extend_from_slice($bytes);
            }
        }
    )*};
}

items! {
    bool: "|b1", |item| &[u8::from(item)];
    i64: "<i8", |item| &item.to_le_bytes();
    f64: "<f8", |item| &item.to_le_bytes();
    Complex<f64>: "<c16", |item| [item.re, item.im].map(f64::to_le_bytes).as_flattened();
}

impl<W: Write + Seek> Archive<W> {
    /// Adds an array whose items come in column-major order.
    fn array<T: Item>(
        &mut self,
        name: &str,
        shape: &[usize],
        items: impl IntoIterator<Item = T>,
    ) -> io::Result<()> {
        let shape: Vec<u64> = shape.iter().map(|size| *size as u64).collect();
        let is_large = shape.iter().product::<u64>() >= 1 << 27;
        self.0.start_file(
            format!("{name}.npy"),
            SimpleFileOptions::default()
                .compression_method(zip::CompressionMethod::Stored)
                .large_file(is_large),
        )?;
        let order = if shape.len() > 1 { Order::Fortran } else { Order::C };
        let header = WriteOptions::new_header_only()
            .dtype(DType::Plain(T::TYPE.parse().map_err(io::Error::other)?));
        let mut bytes = header.order(order).shape(&shape).writer(Vec::new()).write_header_only()?;
        items.into_iter().try_for_each(|item| {
            item.append(&mut bytes);
            if bytes.len() < 1 << 18 {
                Ok(())
            } else {
                self.0.write_all(&bytes).map(|()| bytes.clear())
            }
        })?;
        self.0.write_all(&bytes)
    }

    /// Adds `NAME_centres` and `NAME_radii`.
    fn discs<'a, F: Float>(
        &mut self,
        name: &str,
        shape: &[usize],
        discs: impl Iterator<Item = &'a Ball<F>> + Clone,
    ) -> io::Result<()> {
        self.array(
            &format!("{name}_centres"),
            shape,
            discs.clone().map(|disc| *disc.to_binary64().centre()),
        )?;
        self.array(&format!("{name}_radii"), shape, discs.map(|disc| disc.to_binary64().radius()))
    }

    /// Adds `NAME_regions`: the index of each region, as often as it has items.
    fn owners<F: Float>(
        &mut self,
        name: &str,
        regions: &[Region<F>],
        items: fn(&Region<F>) -> usize,
    ) -> io::Result<usize> {
        let owners: Vec<i64> =
            (0..).zip(regions).flat_map(|(index, region)| vec![index; items(region)]).collect();
        let count = owners.len();
        self.array(&format!("{name}_regions"), &[count], owners).map(|()| count)
    }
}

/// Writes all enclosures of a spectrum as a `.npz` archive of doubles.
///
/// Enclosures of more than 53 bits are rounded outward. The archive calls itself complete only if
/// its regions are still disjoint then.
///
/// # Errors
/// Writing failed, or the thread's floating-point mode is unsound.
pub fn write_npz<F: Float>(spectrum: &Spectrum<F>, writer: impl Write + Seek) -> Result<(), Error> {
    crate::scalar::check_environment()?;
    let (regions, mut archive) = (spectrum.regions(), Archive(ZipWriter::new(writer)));
    let rounded: Vec<Vec<Ball>> = regions
        .iter()
        .map(|region| region.discs().iter().map(Ball::to_binary64).collect())
        .collect();
    let unchanged = regions.iter().flat_map(Region::discs).zip(rounded.iter().flatten()).all(
        |(exact, rounded)| {
            exact.centre().re == F::from_f64(rounded.centre().re)
                && exact.centre().im == F::from_f64(rounded.centre().im)
                && exact.radius() == Bound::new(rounded.radius())
        },
    );
    let apart =
        |a: &[Ball], b: &[Ball]| a.iter().all(|a| b.iter().all(|b| a.is_certainly_disjoint(b)));
    let disjoint = unchanged
        || (0..rounded.len()).all(|i| rounded[..i].iter().all(|other| apart(&rounded[i], other)));

    archive.array("format", &[], [1i64])?;
    archive.array("order", &[], [spectrum.order() as i64])?;
    archive.array("complete", &[], [spectrum.is_complete() && disjoint])?;
    archive.array("hermitian", &[], [spectrum.is_hermitian()])?;
    archive.array(
        "counts",
        &[regions.len()],
        regions.iter().map(|region| region.count() as i64),
    )?;
    archive.array("real", &[regions.len()], regions.iter().map(Region::is_real))?;
    let discs = archive.owners("disc", regions, |region| region.discs().len())?;
    archive.discs("disc", &[discs], regions.iter().flat_map(Region::discs))?;
    let columns = archive
        .owners("vector", regions, |region| region.basis().map_or(0, |basis| basis.ncols()))?;
    let entries = regions.iter().filter_map(Region::basis).flat_map(|basis| basis.as_slice());
    archive.discs("vector", &[spectrum.dimension(), columns], entries)?;
    let ordered = spectrum.ordered().unwrap_or_default();
    archive.discs("ordered", &[ordered.len()], ordered.iter())?;
    if let Some(beyond) = spectrum.beyond() {
        // Rounding to doubles may lose the gap between the regions and the modulus.
        let modulus = beyond.modulus().to_f64_up().min(f64::MAX).next_down().next_down();
        let is_below = F::Bound::new(modulus) <= beyond.modulus();
        let is_inside = |disc: &Ball| disc.magnitude() < modulus;
        if modulus > 0.0 && is_below && rounded.iter().flatten().all(is_inside) {
            archive.array("beyond_count", &[], [beyond.count() as i64])?;
            archive.array("beyond_modulus", &[], [modulus])?;
        }
    }
    archive.0.finish().map_err(io::Error::from)?.flush()?;
    Ok(())
}
