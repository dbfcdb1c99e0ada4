//! One column, from Python's values and back.

use polars_arrow::array::{Array, BooleanArray, PrimitiveArray, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowDataType, TimeUnit};
use polars_arrow::types::NativeType;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::failure::guarded;
use crate::shared;

#[pyclass(frozen, module = "lindley._core")]
pub struct Column {
    pub dtype: ArrowDataType,
    pub chunks: Vec<Box<dyn Array>>,
}

impl Column {
    fn of(array: impl Array) -> Self {
        Self { dtype: array.dtype().clone(), chunks: vec![array.to_boxed()] }
    }
}

#[pymethods]
impl Column {
    #[staticmethod]
    fn of_stream(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        guarded(|| shared::stream(object))
            .map(|(field, chunks)| Self { dtype: field.dtype, chunks })
    }

    #[staticmethod]
    fn of_numbers(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        shared::numbers::<f64>(object)
            .map(Self::of)
            .or_else(|_| shared::numbers::<f32>(object).map(Self::of))
            .or_else(|_| shared::numbers::<i64>(object).map(Self::of))
    }

    /// `counts` are of a `unit` from 1970 if they are instants, and else they are durations.
    #[staticmethod]
    fn of_times(counts: &Bound<'_, PyAny>, unit: &str, are_instants: bool) -> PyResult<Self> {
        let unit = match unit {
            "s" => TimeUnit::Second,
            "ms" => TimeUnit::Millisecond,
            "us" => TimeUnit::Microsecond,
            _ => TimeUnit::Nanosecond,
        };
        let dtype = if are_instants {
            ArrowDataType::Timestamp(unit, None)
        } else {
            ArrowDataType::Duration(unit)
        };
        Ok(Self::of(shared::numbers::<i64>(counts)?.to(dtype)))
    }

    /// The values are all truths, all numbers or all text, apart from any that are `None`.
    #[staticmethod]
    fn of_list(values: &Bound<'_, PyAny>) -> PyResult<Self> {
        values
            .extract::<Vec<Option<bool>>>()
            .map(|truths| Self::of(BooleanArray::from(truths)))
            .or_else(|_| {
                values
                    .extract::<Vec<Option<i64>>>()
                    .map(|counts| Self::of(PrimitiveArray::from(counts)))
            })
            .or_else(|_| {
                values
                    .extract::<Vec<Option<f64>>>()
                    .map(|numbers| Self::of(PrimitiveArray::from(numbers)))
            })
            .or_else(|_| {
                values
                    .extract::<Vec<Option<String>>>()
                    .map(|text| Self::of(Utf8ViewArray::from_slice(text)))
            })
    }

    /// What its numbers stand for, where they are not plain.
    fn meaning(&self) -> Option<&str> {
        match &self.dtype {
            ArrowDataType::Timestamp(TimeUnit::Nanosecond, None) => Some("nanoseconds"),
            ArrowDataType::Timestamp(TimeUnit::Nanosecond, Some(_)) => Some("nanoseconds in UTC"),
            ArrowDataType::Decimal(..) => Some("decimals"),
            _ => None,
        }
    }

    /// The first `most` values, of any type that lindley writes.
    fn to_list(&self, py: Python<'_>, most: usize) -> PyResult<Vec<Py<PyAny>>> {
        let mut values = Vec::new();
        for chunk in &self.chunks {
            let rows = chunk.len().min(most - values.len());
            let any = chunk.as_any();
            for row in 0..rows {
                values.push(match self.dtype {
                    _ if chunk.is_null(row) => Ok(py.None()),
                    ArrowDataType::Decimal(_, places)
                        if let Some(digits) = number::<i128>(&**chunk, row) =>
                    {
                        format!("{digits}e-{places}").into_py_any(py)
                    }
                    _ if let Some(count) = number::<i64>(&**chunk, row) => count.into_py_any(py),
                    _ if let Some(number) = number::<f64>(&**chunk, row) => number.into_py_any(py),
                    _ if let Some(text) = any.downcast_ref::<Utf8ViewArray>() => {
                        text.value(row).into_py_any(py)
                    }
                    _ if let Some(truths) = any.downcast_ref::<BooleanArray>() => {
                        truths.value(row).into_py_any(py)
                    }
                    _ => Err(PyTypeError::new_err(format!(
                        "{:?} has no Python value here",
                        self.dtype
                    ))),
                }?);
            }
        }
        Ok(values)
    }
}

fn number<T: NativeType>(array: &dyn Array, row: usize) -> Option<T> {
    Some(array.as_any().downcast_ref::<PrimitiveArray<T>>()?.value(row))
}
