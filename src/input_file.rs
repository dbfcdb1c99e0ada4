//! Files that are read whole: networks, schedules and the like.

use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};

/// The bytes of a file that is read whole, or of standard input for `-`.
pub(crate) fn read_small_file(path: &Path, most: u64) -> Result<Vec<u8>> {
    let source: std::io::Result<Box<dyn Read>> = match path == "-" {
        true => Ok(Box::new(std::io::stdin())),
        false => std::fs::File::open(path).map(|file| Box::new(file) as _),
    };
    let mut bytes = Vec::new();
    match source.and_then(|source| source.take(most).read_to_end(&mut bytes)) {
        Err(error) => Err(Error::input(format!("cannot be read: {error}"))),
        Ok(length) if length as u64 == most => {
            Err(Error::input(format!("the file is over the limit of {} MiB", most >> 20)))
        }
        Ok(_) => Ok(bytes),
    }
}
