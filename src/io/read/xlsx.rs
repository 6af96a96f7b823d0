//! A sheet of an `.xlsx` workbook, as the text of a table.
//!
//! A cell holds a double, and stands for the shortest decimal that rounds to it: what was typed.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetType, Xlsx, XlsxError};

use super::Reader;
use super::archive::Archive;
use super::inflate::too_long;
use super::variables::{self, Variable};
use crate::scalar::text::quote;
use crate::{Error, memory};

/// What the strings, the styles and the cells take for each byte of the expanded workbook.
const BYTES_PER_BYTE: u64 = 4;
/// The format has no more rows or columns.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The cells between tabs, each row on the line of its number.
pub(super) struct Cells {
    pub text: String,
    pub skipped: Option<String>,
}

fn damaged(error: XlsxError) -> Error {
    Error::syntax(format!("the workbook cannot be read ({})", quote(&error.to_string())))
        .with_hint("save the sheet again, or as CSV")
}

/// A number without a decimal point, which `--decimal` could take for something else.
fn number(value: f64) -> String {
    let shortest = value.to_string();
    match shortest.split_once('.') {
        Some((whole, fraction)) => format!("{whole}{fraction}e-{}", fraction.len()),
        None => shortest,
    }
}

/// The text of a cell. A date is a word, so that it can be a label and never an entry.
fn cell_text(value: &DataRef<'_>) -> String {
    let quoted = |text: &str| match text.trim() {
        "" => String::new(),
        text => format!("\"{}\"", text.replace(['"', '\t', '\n', '\r'], " ")),
    };
    match value {
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => number(*value),
        DataRef::String(text) => quoted(text),
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => "date".into(),
        DataRef::Error(error) => quoted(&error.to_string()),
        DataRef::Empty => String::new(),
    }
}

/// Calls `visit` with the row, the column and the text of each cell that the sheet stores, for as
/// long as it returns true.
fn visit_cells(
    workbook: &mut Workbook<'_>,
    sheet: &str,
    mut visit: impl FnMut(u32, u32, String) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let ((row, column), text) = (cell.pos, cell_text(&cell.value));
        if row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(Error::syntax("a cell lies outside the sheet"));
        }
        let is_uncalculated = cell.formula.is_some() && cell.value == DataRef::Empty;
        let text =
            if is_uncalculated { "\"#formula that was never calculated\"".into() } else { text };
        if !visit(row, column, text)? {
            break;
        }
    }
    Ok(())
}

/// The sheet of the reader's variable, or else the only one that is not empty.
fn choose_sheet(workbook: &mut Workbook<'_>, reader: &Reader) -> Result<String, Error> {
    let mut sheets = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        let mut is_empty = true;
        if sheet.typ == SheetType::WorkSheet && reader.variable.is_none() {
            visit_cells(workbook, &sheet.name, |_, _, text| {
                is_empty = text.is_empty();
                Ok(is_empty)
            })?;
        }
        sheets.push(Variable { name: sheet.name, is_text: is_empty, contents: () });
    }
    Ok(variables::choose(&sheets, reader.variable.as_deref(), "the workbook")?.name.clone())
}

pub(super) fn cells(
    bytes: &[u8],
    archive: &mut Archive<'_>,
    reader: &Reader,
) -> Result<Cells, Error> {
    memory::check_bytes(archive.measure()?.saturating_mul(BYTES_PER_BYTE), "reading the workbook")?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheet = choose_sheet(&mut workbook, reader)?;

    // A string may be shared by many cells, and a gap is not stored, so the text is measured first.
    let (mut left, mut length, mut last, mut has_blanks) = (MAX_COLUMNS, 0u64, None, false);
    visit_cells(&mut workbook, &sheet, |row, column, text| {
        has_blanks |= text.is_empty();
        if !text.is_empty() {
            left = left.min(column);
            let last_in_row = last.replace((row, column)).filter(|(last_row, _)| *last_row == row);
            let tabs = column.abs_diff(last_in_row.map_or(0, |(_, last_column)| last_column));
            length += text.len() as u64 + u64::from(tabs);
        }
        if length > reader.max_expansion { Err(too_long(reader)) } else { Ok(true) }
    })?;
    memory::check_bytes(3 * length, "reading the workbook")?;

    let (mut text, mut last) = (String::new(), None);
    visit_cells(&mut workbook, &sheet, |row, column, cell| {
        if cell.is_empty() {
            return Ok(true);
        }
        let gap = match last.replace((row, column)) {
            Some(last) if last >= (row, column) => {
                return Err(Error::syntax("the cells of the sheet are out of order"));
            }
            Some((last_row, last_column)) if last_row == row => {
                "\t".repeat((column - last_column) as usize)
            }
            // An empty row within the table keeps a tab, so that it is noticed.
            Some((last_row, _)) => {
                "\n\t".repeat((row - last_row - 1) as usize)
                    + "\n"
                    + &"\t".repeat((column - left) as usize)
            }
            None => "\n".repeat(row as usize) + &"\t".repeat((column - left) as usize),
        };
        text += &gap;
        text += &cell;
        Ok(true)
    })?;
    let skipped = has_blanks.then(|| "the empty cells of the sheet".into());
    Ok(Cells { text, skipped })
}
