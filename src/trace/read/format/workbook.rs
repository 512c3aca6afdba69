//! Opening an xlsx, xls or ods workbook within the limits, and choosing its sheet.

use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

use calamine::{
    Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, XlsOptions, Xlsx,
};
use zip::ZipArchive;

use super::expansion::{MOST_CELLS, WORKBOOK_CELLS, WORKBOOK_PARTS, too_many_cells};
use super::sheet::{Cell, Cells, Sheet, Tally};
use super::{ods_size, xls_size, xlsx_size};
use crate::trace::read::row::{Rows, Source, flag, printable, quote, unreadable};
use crate::trace::read::subject::{Likeness, Subject};
use crate::{Error, Result};

/// A workbook is held in memory.
const MOST_BYTES: u64 = 100 << 20;

/// The most sheets that are searched.
const MOST_SHEETS: usize = 1000;

/// The first bytes of xlsx and ods, and those of xls.
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0";

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn is_one(first: &[u8]) -> bool {
    first.starts_with(ZIP) || first.starts_with(COMPOUND)
}

fn damaged(error: impl Display) -> Error {
    Error::Log(format!(
        "this is not a readable xlsx, xls or ods workbook ({}); save it as xlsx without a \
         password, or as CSV",
        printable(&error.to_string(), 120)
    ))
}

pub(super) fn read<S: Subject>(input: &mut dyn Read, subject: &S) -> Result<S::Output> {
    let mut bytes = Vec::new();
    input
        .take(MOST_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(Error::Limit(
            "this workbook is larger than the limit of 100 MB; save it as CSV".into(),
        ));
    }
    let mut book = if bytes.starts_with(ZIP) {
        open_zip(&bytes)?
    } else {
        open_xls(&bytes)?
    };
    let tally = Tally {
        file_bytes: bytes.len() as u64,
        cell_bytes: 0.into(),
    };
    let (name, mut source) = choose(&mut book, &tally, subject)?;
    source.counts_from_1904 = counts_from_1904(&book);
    subject.consume(&mut Sheet::new(cells(&mut book, &name)?, &tally), source)
}

fn open_zip(bytes: &[u8]) -> Result<Book<'_>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (packed, mut unpacked) = (bytes.len() as u64, 0);
    // The sizes that an archive states need not be true, so its parts are measured.
    for index in 0..archive.len() {
        let Ok(part) = archive.by_index(index) else {
            continue;
        };
        WORKBOOK_PARTS.check(packed, part.size().saturating_add(unpacked))?;
        let mut part = part.take(WORKBOOK_PARTS.most(packed) + 1 - unpacked);
        unpacked += io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        WORKBOOK_PARTS.check(packed, unpacked)?;
    }
    if let Ok(content) = archive.by_name("content.xml") {
        let size = ods_size::measure(BufReader::new(content)).map_err(damaged)?;
        if size.cells > MOST_CELLS {
            return Err(too_many_cells());
        }
        WORKBOOK_CELLS.check(packed, size.bytes)?;
        return Ok(Sheets::Ods(Ods::new(Cursor::new(bytes)).map_err(damaged)?));
    }
    if archive.index_for_name("[Content_Types].xml").is_none()
        && archive.index_for_name("xl/workbook.xml").is_none()
    {
        return Err(Error::Log(
            "this is a zip archive, and no workbook; take the file out of it, or pipe it in through \
             unzip -p"
                .into(),
        ));
    }
    for index in 0..archive.len() {
        if let Ok(part) = archive.by_index(index)
            && part
                .name_raw()
                .to_ascii_lowercase()
                .ends_with(b"styles.xml")
        {
            let size = xlsx_size::measure(BufReader::new(part), WORKBOOK_PARTS.most(packed));
            WORKBOOK_PARTS.check(packed, size.map_err(damaged)?)?;
        }
    }
    Ok(Sheets::Xlsx(
        Xlsx::new(Cursor::new(bytes)).map_err(damaged)?,
    ))
}

fn open_xls(bytes: &[u8]) -> Result<Book<'_>> {
    let packed = bytes.len() as u64;
    let size = xls_size::measure(bytes, WORKBOOK_CELLS.most(packed)).map_err(damaged)?;
    WORKBOOK_CELLS.check(packed, size)?;
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS as usize;
    match Xls::new_with_options(Cursor::new(bytes), options) {
        Ok(book) => Ok(Sheets::Xls(book)),
        Err(XlsError::CellLimitExceeded { .. }) => Err(too_many_cells()),
        Err(error) => Err(damaged(error)),
    }
}

fn counts_from_1904(book: &Book) -> bool {
    match book {
        Sheets::Xlsx(book) => book.has_1904_epoch(),
        Sheets::Xls(book) => book.has_1904_epoch(),
        _ => false,
    }
}

fn cells<'a>(book: &'a mut Book, sheet: &str) -> Result<Cells<'a>> {
    let from_1904 = counts_from_1904(book);
    if let Sheets::Xlsx(book) = book {
        let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
        return Ok(Box::new(std::iter::from_fn(move || {
            let next = cells.next_cell_with_formula_metadata().map_err(damaged);
            Some(next.transpose()?.map(|cell| {
                Cell::new(
                    cell.pos,
                    cell.value.into(),
                    cell.formula.is_some(),
                    from_1904,
                )
            }))
        })));
    }
    let values = book.worksheet_range(sheet).map_err(damaged)?;
    let formulas = book.worksheet_formula(sheet).map_err(damaged)?;
    let corners = [
        values.start(),
        values.end(),
        formulas.start(),
        formulas.end(),
    ];
    let rows = corners.iter().flatten().map(|corner| corner.0);
    let columns = corners.iter().flatten().map(|corner| corner.1);
    let extent = |lines: Vec<u32>| Some(*lines.iter().min()?..=*lines.iter().max()?);
    let Some((rows, columns)) = extent(rows.collect()).zip(extent(columns.collect())) else {
        return Ok(Box::new(std::iter::empty()));
    };
    if rows.size_hint().0 as u64 * columns.size_hint().0 as u64 > MOST_CELLS {
        return Err(too_many_cells());
    }
    let places = rows.flat_map(move |row| columns.clone().map(move |column| (row, column)));
    Ok(Box::new(places.map(move |place| {
        let is_formula = formulas
            .get_value(place)
            .is_some_and(|text| !text.is_empty());
        // These formats have no other way to store a formula without its value than as an empty text.
        let value = values.get_value(place).filter(|value| **value != "");
        Ok(Cell::new(
            place,
            value.cloned().unwrap_or(Data::Empty),
            is_formula,
            from_1904,
        ))
    })))
}

/// The sheet that the user names, or else the one that is most like the subject. A hidden one is
/// taken only if no other is like it at all.
fn choose<S: Subject>(book: &mut Book, tally: &Tally, subject: &S) -> Result<(String, Source)> {
    if book.sheets_metadata().len() > MOST_SHEETS && subject.sheet().is_none() {
        return Err(Error::Limit(format!(
            "this workbook has more sheets than the limit of {MOST_SHEETS} that are searched; name \
             the {}'s with --sheet",
            S::NAME
        )));
    }
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut ranked = Vec::new();
    for sheet in &sheets {
        let is_shown = sheet.visible == SheetVisible::Visible;
        let likeness = match subject.sheet() {
            Some(wanted) if sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase() => {
                Likeness::Partial
            }
            Some(_) => continue,
            None => {
                let mut sample = Vec::new();
                Sheet::new(cells(book, &sheet.name)?, tally).sample(&mut sample)?;
                if sample.is_empty() {
                    continue;
                }
                subject.likeness(&sample)
            }
        };
        ranked.push(((likeness > Likeness::None, is_shown, likeness), &sheet.name));
    }
    ranked.sort_by_key(|(rank, _)| std::cmp::Reverse(*rank));
    let tied = ranked.iter().take_while(|(rank, _)| *rank == ranked[0].0);
    let tied: Vec<_> = tied.map(|(_, name)| name.as_str()).collect();
    let [name] = tied[..] else {
        let offers: Vec<_> = tied
            .iter()
            .filter_map(|name| flag("--sheet", name))
            .take(4)
            .collect();
        let names: Vec<_> = sheets
            .iter()
            .take(40)
            .map(|sheet| quote(&sheet.name))
            .collect();
        return Err(Error::Log(format!(
            "it is not clear which sheet holds the {}; {}. The sheets are: {}",
            S::NAME,
            match offers.is_empty() {
                true => "name one with --sheet".into(),
                false => format!("give {}", offers.join(" or ")),
            },
            names.join(", ")
        )));
    };
    let mut source = Source::default();
    source.notes.push(format!("The sheet is {}.", quote(name)));
    let ((_, is_shown, own), _) = ranked[0];
    if !is_shown {
        source.warnings.push(format!(
            "The sheet {} is hidden in the workbook, so it may be old or scratch data. To read \
             another, name it with --sheet.",
            quote(name)
        ));
    }
    let rivals = ranked[1..]
        .iter()
        .filter(|((.., likeness), _)| *likeness >= own.max(Likeness::Whole(0)));
    for (_, other) in rivals.take(4) {
        source.warnings.push(format!(
            "The hidden sheet {} also looks like a {}, and was not read. To read it, name it with \
             --sheet.",
            quote(other),
            S::NAME
        ));
    }
    Ok((name.into(), source))
}
