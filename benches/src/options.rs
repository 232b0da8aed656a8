//! The arguments that follow a workload's name.

use crate::Result;
use crate::driver::Driver;

pub const USAGE: &str = "[START OF A ROW...] [OPTION...]
  --driver NAME       runs on this driver only
  --library START     runs only the libraries whose names start so; may be given more than once
  --frames COUNT      (frames) times nothing, and runs each row for so many frames
  --validate          (frames) times nothing, and checks each row under the validation layer
  --under COMMAND...  runs under this command, such as a profiler; takes all that follows it";

#[derive(Debug, Default)]
pub struct Options {
    /// If there are any, a row runs only if its name starts with one of them.
    pub rows: Vec<String>,
    /// If there are any, a row runs only if its library's name starts with one of them.
    pub libraries: Vec<String>,
    pub driver: Option<Driver>,
    pub frames: Option<usize>,
    pub validate: bool,
    /// A program and its first arguments, which is to start the benchmark.
    pub under: Vec<String>,
}

impl Options {
    pub fn parse(arguments: &[String]) -> Result<Self> {
        let (mut options, mut rest) = (Self::default(), arguments.iter().cloned());
        while let Some(argument) = rest.next() {
            let mut value = || rest.next().ok_or_else(|| format!("{argument} needs a value"));
            match argument.as_str() {
                "--driver" => {
                    let name = value()?;
                    let driver = Driver::named(&name);
                    options.driver = Some(driver.ok_or(format!("no driver is named {name:?}"))?);
                }
                "--library" => options.libraries.push(value()?),
                "--frames" => {
                    let count = value()?;
                    let error = |_| format!("--frames needs a count, not {count:?}");
                    options.frames = Some(count.parse().map_err(error)?);
                }
                "--validate" => options.validate = true,
                "--under" => options.under = [value()?].into_iter().chain(&mut rest).collect(),
                _ if argument.starts_with("--") => {
                    return Err(format!("{argument} is no option. A workload takes {USAGE}").into());
                }
                _ => options.rows.push(argument),
            }
        }
        if options.validate && (options.driver.is_some() || options.frames.is_some()) {
            return Err("--validate goes with neither --driver nor --frames".into());
        }
        Ok(options)
    }

    /// Whether every row of a driver runs, with no profiler to slow it.
    pub fn is_whole_run(&self) -> bool {
        self.rows.is_empty() && self.libraries.is_empty() && self.under.is_empty()
    }
}
