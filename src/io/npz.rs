//! All enclosures as NumPy arrays. `docs/formats.md` gives the layout.

use std::io::{self, BufWriter, Seek, Write};

use npyz::{AutoSerialize, Order, WriteOptions, WriterBuilder};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::Error;
use crate::eigen::{Region, Spectrum};
use crate::scalar::{Ball, Float};

struct Archive<W: Write + Seek>(ZipWriter<W>);

impl<W: Write + Seek> Archive<W> {
    /// Adds an array whose items come in column-major order.
    fn array<T: AutoSerialize>(
        &mut self,
        name: &str,
        shape: &[usize],
        items: impl IntoIterator<Item = T>,
    ) -> io::Result<()> {
        let shape: Vec<u64> = shape.iter().map(|size| *size as u64).collect();
        let is_large = shape.iter().product::<u64>() >= 1 << 27;
        self.0
            .start_file(format!("{name}.npy"), SimpleFileOptions::default().large_file(is_large))?;
        let mut buffer = BufWriter::with_capacity(1 << 16, &mut self.0);
        let order = if shape.len() > 1 { Order::Fortran } else { Order::C };
        let mut array = WriteOptions::new()
            .default_dtype()
            .order(order)
            .shape(&shape)
            .writer(&mut buffer)
            .begin_nd()?;
        array.extend(items)?;
        array.finish()?;
        buffer.flush()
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
                && exact.radius() == crate::Bound::new(rounded.radius())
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
    archive.discs("vector", &[spectrum.order(), columns], entries)?;
    let ordered = spectrum.ordered().unwrap_or_default();
    archive.discs("ordered", &[ordered.len()], ordered.iter())?;
    archive.0.finish().map_err(io::Error::from)?.flush()?;
    Ok(())
}
