//! Our figures beside the published ones, and how many of them agree.

use std::fmt::{self, Display};

/// A cell agrees if it is within this share of the published figure.
const TOLERANCE: f64 = 0.05;

/// Counts the cells of a table that agree with the print.
#[derive(Clone, Copy, Default)]
pub struct Agreement {
    close: usize,
    equal: usize,
    cells: usize,
}

impl Agreement {
    /// Counts one cell. `None` is a search that did not end, which agrees only with another such.
    pub fn count(&mut self, ours: Option<f64>, published: Option<f64>) {
        let is_close =
            |(ours, published): (f64, f64)| (ours - published).abs() <= TOLERANCE * published.abs();
        self.cells += 1;
        self.equal += usize::from(ours == published);
        self.close += usize::from(ours == published || ours.zip(published).is_some_and(is_close));
    }

    /// Counts one cell of whole numbers, and returns its text.
    pub fn cell(
        &mut self,
        ours: impl Into<Option<u64>>,
        published: impl Into<Option<u64>>,
    ) -> String {
        let (ours, published) = (ours.into(), published.into());
        self.count(ours.map(|x| x as f64), published.map(|x| x as f64));
        beside(or_dash(ours), or_dash(published))
    }

    pub fn share(self) -> f64 {
        self.close as f64 / self.cells as f64
    }
}

impl Display for Agreement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { close, equal, cells } = self;
        let percent = 100.0 * self.share();
        write!(
            out,
            "{close} of {cells} cells ({percent:.0}%) are within 5% of the print, and {equal} equal it."
        )
    }
}

/// Our figure, with the published one beside it.
pub fn beside(ours: impl Display, published: impl Display) -> String {
    format!("{ours} ({published})")
}

pub fn or_dash(figure: Option<impl Display>) -> String {
    figure.map_or("-".to_owned(), |figure| figure.to_string())
}

/// Our ratio of two times, with the published ratio beside it. A dash stands for one that is
/// missing, or that has a time too short to have been printed.
pub fn time_ratios(ours: [Option<f64>; 2], published: [Option<f64>; 2]) -> String {
    let ratio = |times: [Option<f64>; 2]| {
        let [time, unit] = times.map(|time| time.filter(|&time| time > 0.0));
        or_dash(time.zip(unit).map(|(time, unit)| {
            let ratio = time / unit;
            format!("{ratio:.*}", (1.0 - ratio.log10().floor()).max(0.0) as usize)
        }))
    };
    beside(ratio(ours), ratio(published))
}

#[test]
fn cells_agree_within_five_percent_or_by_both_not_ending() {
    let mut agreement = Agreement::default();
    assert_eq!(agreement.cell(105, 100), "105 (100)");
    assert_eq!(agreement.cell(94, 100), "94 (100)");
    assert_eq!(agreement.cell(None, None), "- (-)");
    assert_eq!(agreement.cell(None, 7), "- (7)");
    assert_eq!(
        agreement.to_string(),
        "2 of 4 cells (50%) are within 5% of the print, and 1 equal it."
    );
    assert_eq!(time_ratios([Some(1.0), Some(40.0)], [Some(0.0), Some(2.0)]), "0.025 (-)");
}
