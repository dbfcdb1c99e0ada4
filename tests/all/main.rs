//! The integration tests, in one binary so that polars is linked once.

mod bad_input;
mod chains;
mod classroom;
mod faults;
mod fuzz;
mod harness;
mod library;
mod logs;
mod manual;
mod model;
mod naive;
mod network;
mod node;
mod outputs;
mod predictions;
mod presets;
mod reading;
mod released;
mod replay;
mod shape;
mod sheets;
mod staffing;
mod statistics;
mod studies;
mod systems;
mod twins;
