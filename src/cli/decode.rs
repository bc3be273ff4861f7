//! `framescope decode`.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::process::ExitCode;

use super::arguments::{Decode, Output};
use super::notice::{Progress, tell_detection, tell_reading};
use super::pump::{Consumer, pump};
use super::source::Source;
use super::{FAULTS_FOUND, Stop, buffered_output, stats, tell};
use crate::analysis::detect::Detection;
use crate::analysis::export::{Exporter, Format};
use crate::analysis::filter::{Filter, FilterError};
use crate::analysis::stats::Stats;
use crate::analysis::{RowView, Tally, saved};
use crate::capture::Capture;
use crate::input::Loaded;
use crate::model::text::{Counted, Printable};

type Out = BufWriter<StdoutLock<'static>>;

/// Where the rows that match go.
enum Target {
    /// The first of two passes, for an export that must know its columns.
    Survey(Exporter),
    Export(Exporter),
    Stats(Box<Stats>),
    /// The header needs the plan, so the writer is made at the start.
    Pcapng(Option<saved::Writer<Out>>),
}

impl Target {
    #[inline(never)]
    fn take(&mut self, capture: &Capture, row: &RowView<'_>, out: &mut Out) -> io::Result<()> {
        match self {
            Self::Stats(stats) => stats.add(row),
            Self::Survey(exporter) => exporter.survey(row)?,
            Self::Export(exporter) => exporter.write(row, out)?,
            Self::Pcapng(Some(writer)) => writer.row(capture, row)?,
            Self::Pcapng(None) => {}
        }
        Ok(())
    }
}

struct Run<'a> {
    filter: &'a Filter,
    check: bool,
    target: Target,
    out: Out,
    progress: Progress,
    /// Of all rows. It knows of bad frames only with `check`.
    tally: Tally,
    rows: u64,
    has_told_reading: bool,
}

pub(super) fn run(arguments: &Decode) -> Result<ExitCode, Stop> {
    let (options, text) = (arguments.options(), arguments.filter.as_deref().unwrap_or_default());
    options.check()?;
    let filter = Filter::parse(text).map_err(|error| point_at(&error, text))?;
    if matches!(arguments.output, Output::Pcapng | Output::Export(Format::Raw)) && io::stdout().is_terminal() {
        return Err(Stop::Refused("this output is binary, so redirect it to a file or a pipe".into()));
    }
    let mut source = Source::open(&arguments.file)?;
    let target = match arguments.output {
        Output::Export(format) if format.needs_survey() => Target::Survey(Exporter::new(format, arguments.reveal)),
        Output::Export(format) => Target::Export(Exporter::new(format, arguments.reveal)),
        Output::Stats => Target::Stats(Box::default()),
        Output::Pcapng => Target::Pcapng(None),
    };
    let mut run = Run::new(&filter, arguments.check, target);
    if let Target::Survey(_) = run.target {
        source.rewind()?;
        pump(&mut source, &options, &mut run)?;
        source.rewind()?;
        run = run.second_pass();
    }
    let outcome = pump(&mut source, &options, &mut run);
    let tally = run.tally;
    let has_faults = arguments.check && (tally.bad > 0 || tally.noise_bytes > 0);
    match outcome.and_then(|loaded| run.finish(&loaded)) {
        Ok(()) if has_faults => {
            let (bad, noise) = (Counted(tally.bad, "bad frame"), Counted(tally.noise_bytes, "byte"));
            tell(format_args!("check failed: {bad}, {noise} of noise"));
        }
        Ok(()) | Err(Stop::PipeClosed) => {}
        Err(refusal) => return Err(refusal),
    }
    Ok(if has_faults { ExitCode::from(FAULTS_FOUND) } else { ExitCode::SUCCESS })
}

/// The message, over the part of the filter around the fault with a mark under it.
fn point_at(error: &FilterError, filter: &str) -> Stop {
    const AROUND: usize = 50;
    let shown = |skip: usize, take: usize| {
        Printable(filter.chars().skip(skip).take(take).collect::<String>().as_bytes()).to_string()
    };
    let start = error.column - 1;
    let (before, after) = (shown(start.saturating_sub(AROUND), start.min(AROUND)), shown(start, AROUND));
    let (indent, marks) = (" ".repeat(before.chars().count()), "^".repeat(error.length.clamp(1, AROUND)));
    Stop::Refused(format!("filter, {error}\n  {before}{after}\n  {indent}{marks}"))
}

impl<'a> Run<'a> {
    fn new(filter: &'a Filter, check: bool, target: Target) -> Self {
        let (out, progress) = (buffered_output(), Progress::new(matches!(target, Target::Export(_))));
        Self { filter, check, target, out, progress, tally: Tally::default(), rows: 0, has_told_reading: false }
    }

    fn second_pass(self) -> Self {
        let target = if let Target::Survey(exporter) = self.target { Target::Export(exporter) } else { self.target };
        Self::new(self.filter, self.check, target)
    }

    fn finish(mut self, loaded: &Loaded) -> Result<(), Stop> {
        self.progress.wipe();
        let mut left_out = 0;
        match self.target {
            Target::Export(mut exporter) => {
                exporter.finish(&mut self.out)?;
                left_out = exporter.samples_left_out();
            }
            Target::Stats(stats) => stats::write(&stats.report(), self.filter, self.tally.frames, &mut self.out)?,
            Target::Pcapng(Some(writer)) => drop(writer.finish()?),
            Target::Pcapng(None) | Target::Survey(_) => {}
        }
        self.out.flush()?;
        if !self.has_told_reading {
            tell_reading(loaded);
        }
        if left_out > 0 {
            tell(format_args!("left out {} of bad frames", Counted(left_out, "sample")));
        }
        Ok(())
    }
}

impl Consumer for Run<'_> {
    fn start(&mut self, loaded: &Loaded, detection: &Detection) -> Result<(), Stop> {
        match &mut self.target {
            Target::Survey(_) => return Ok(()),
            Target::Pcapng(writer) => {
                *writer = Some(saved::Writer::new(buffered_output(), &detection.plan)?);
            }
            Target::Export(_) | Target::Stats(_) => {}
        }
        self.progress.wipe();
        self.has_told_reading = !loaded.capture.is_growing();
        match self.has_told_reading {
            true => tell_reading(loaded),
            false => tell(format_args!("reading {}", loaded.format_name)),
        }
        tell_detection(detection);
        Ok(())
    }

    fn notes(&mut self, notes: &[(u64, String)]) {
        if let Target::Pcapng(Some(writer)) = &mut self.target {
            writer.add_notes(notes);
        }
    }

    #[inline]
    fn row(&mut self, capture: &Capture, row: &RowView<'_>) -> io::Result<()> {
        let (matches, valid) = match self.check {
            true => {
                let judgement = self.filter.judge(row);
                (judgement.matches, judgement.verdict.is_valid())
            }
            false => (self.filter.matches(row), true),
        };
        self.tally.count(row.kind, row.bytes().len(), valid);
        self.rows += 1;
        if matches {
            return self.target.take(capture, row, &mut self.out);
        } else if let Target::Stats(stats) = &mut self.target {
            stats.pass_over(row);
        }
        Ok(())
    }

    fn breathe(&mut self, done: u64, total: Option<u64>) -> Result<(), Stop> {
        self.progress.show(done, total, self.rows);
        if let Target::Pcapng(Some(writer)) = &mut self.target {
            writer.flush()?;
        }
        Ok(self.out.flush()?)
    }
}
