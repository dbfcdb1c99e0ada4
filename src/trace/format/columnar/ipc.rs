//! The batches of an Arrow IPC file or stream.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use polars_error::{PolarsError, PolarsResult};

use super::batches::{Decoder, RecordBatches, decoded};
use crate::warning::Warning;

use polars_arrow::io::ipc::read as ipc;

pub(super) fn open_file(mut file: File) -> PolarsResult<RecordBatches> {
    let metadata = ipc::read_file_metadata(&mut file)?;
    let fields = metadata.schema.iter_values().cloned().collect();
    let count = metadata.blocks.len();
    let shared = Arc::new((Mutex::new(file), metadata));
    let decoders = (0..count).map(move |block| {
        let shared = Arc::clone(&shared);
        Ok(Box::new(move |columns: &[usize]| {
            let file = shared.0.lock().unwrap_or_else(PoisonError::into_inner);
            let mut reader = ipc::FileReader::new(
                BufReader::new(&*file),
                shared.1.clone(),
                Some(columns.to_vec()),
                None,
            );
            reader.set_current_block(block);
            Ok(reader.next().transpose()?.map(|batch| batch.into_arrays()).unwrap_or_default())
        }) as Decoder)
    });
    Ok(RecordBatches { fields, count, decoders: Box::new(decoders), caveat: None })
}

/// A stream has no index, so each batch is decoded whole as it comes.
pub(super) fn open_stream(mut file: File) -> PolarsResult<RecordBatches> {
    let caveat = missing_end_mark(&mut file)?;
    let metadata = ipc::read_stream_metadata(&mut file)?;
    let fields = metadata.schema.iter_values().cloned().collect();
    let decoders = ipc::StreamReader::new(file, metadata, None).map_while(|state| match state {
        Ok(ipc::StreamState::Some(batch)) => Some(Ok(decoded(batch.into_arrays()))),
        Ok(ipc::StreamState::Waiting) => None,
        Err(error) => Some(Err(error)),
    });
    Ok(RecordBatches { fields, count: 0, decoders: Box::new(decoders), caveat })
}

/// The format lets a stream end by closing, which looks just like a cut between two batches.
fn missing_end_mark(file: &mut File) -> PolarsResult<Option<Warning>> {
    let mut last = [0; 8];
    let length = file.seek(SeekFrom::End(-8))?;
    file.read_exact(&mut last)?;
    file.rewind()?;
    if length % 4 != 0 {
        return Err(PolarsError::ComputeError("it ends inside a message".into()));
    }
    let message =
        "the Arrow stream has no end mark; if its writer was stopped, the last batches are missing";
    Ok((last != *b"\xff\xff\xff\xff\0\0\0\0").then(|| Warning::new("no_end_mark", message)))
}
