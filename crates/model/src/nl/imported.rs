//! Imported functions. No library is loaded, so only names with one meaning are taken.

use super::cursor::Read;
use super::logic::Compound;
use super::operator::Operator;
use super::segment::Reader;
use crate::ErrorKind;
use crate::text::quoted;
use infimum_interval::{Special, Unary};

/// The function that C or the GNU Scientific Library has by this name. Libraries differ on `gamma`
/// and `sinc`.
fn standard_function(name: &str) -> Option<Operator> {
    Some(Operator::Unary(Unary::Special(match name {
        "erf" | "gsl_sf_erf" => Special::Erf,
        "erfc" | "gsl_sf_erfc" => Special::Erfc,
        "tgamma" | "gsl_sf_gamma" => Special::Gamma,
        "lgamma" | "gsl_sf_lngamma" => Special::Lgamma,
        "gsl_sf_psi" => Special::Polygamma(0),
        "cbrt" => Special::Cbrt,
        "expm1" | "gsl_expm1" => Special::Expm1,
        "log1p" | "gsl_log1p" | "gsl_sf_log_1plusx" => Special::Log1p,
        "hypot" | "gsl_hypot" => return Some(Operator::Compound(Compound::Hypot, Some(2))),
        _ => return None,
    })))
}

impl Reader<'_> {
    /// Reads an `F` segment.
    pub fn imported_function(&mut self) -> Read<()> {
        let (at, number) = (self.cursor.at, self.cursor.count("a function's number")?);
        self.cursor.integer("its type")?;
        self.cursor.integer("its number of arguments")?;
        let name = self.cursor.name()?;
        let what = format!("the imported function {}", quoted(&name));
        let function =
            standard_function(&name).ok_or(ErrorKind::Unsupported(what.clone()).at(at))?;
        if self.functions.insert(number, function).is_some() {
            return Err(self.repeated());
        }
        let note = format!("{what} is read as the standard one of that name; no library is loaded");
        self.builder.problem.add_note(note);
        self.cursor.end_line()
    }

    /// Reads the head of a call.
    pub fn call(&mut self) -> Read<Operator> {
        let expected = "the number of a declared function";
        let function = self.functions.get(&self.cursor.count(expected)?).copied();
        let function = function.ok_or_else(|| self.cursor.unexpected(expected))?;
        let expected = "the number of arguments that the function takes";
        match Some(self.cursor.count(expected)?) == function.arity() {
            true => Ok(function),
            false => Err(self.cursor.unexpected(expected)),
        }
    }
}
