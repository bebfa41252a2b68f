//! OR-Library's capacitated warehouse files, in the formulation of Balas and Saxena's section 4.3:
//!
//! min Σ c_ij x_ij + Σ f_i y_i  with  Σ_i x_ij = 1,  Σ_j w_j x_ij ≤ s_i y_i,  0 ≤ x_ij ≤ 1,  y_i ∈ {0, 1}.
//!
//! A file lists the numbers of warehouses and customers, then s_i and f_i for each warehouse, then for each
//! customer w_j and its c_ij. Line ends mean nothing.

use super::message::{Fault, Warnings, quoted, refuse};
use super::number::parse_finite;
use crate::model::{Bounds, Col, Column, INFINITE, InvalidEntry, Model};

/// The most pairs of a warehouse and a customer: a hundred times as many as in OR-Library's largest files.
const MAX_PAIRS: u64 = 10_000_000;

/// The word that stands in place of s_i in capa, capb and capc.
const PLACEHOLDER: &str = "capacity";

struct Warehouse {
    capacity: f64,
    fixed_cost: f64,
}

struct Customer {
    demand: f64,
    /// The cost of serving all of the demand from each warehouse.
    costs: Vec<f64>,
}

/// Reads `text`, with `capacity` for the placeholder.
pub fn read(text: &str, name: &str, capacity: Option<f64>) -> Result<(Model, Warnings), Fault> {
    let numbered = text.lines().zip(1..).flat_map(|(line, number)| line.split_whitespace().map(move |w| (w, number)));
    let mut reader = Reader { words: numbered, line: 1, capacity, warnings: Warnings::default() };
    let (warehouses, customers) = reader.read().map_err(|fault| fault.at(reader.line))?;
    Ok((formulate(name, &warehouses, &customers).map_err(Fault::new)?, reader.warnings))
}

struct Reader<Words> {
    words: Words,
    line: usize,
    capacity: Option<f64>,
    warnings: Warnings,
}

impl<'a, Words: Iterator<Item = (&'a str, usize)>> Reader<Words> {
    /// Memory grows with what the file holds, never with what its header claims.
    fn read(&mut self) -> Result<(Vec<Warehouse>, Vec<Customer>), Fault> {
        let (warehouse_count, customer_count) = (self.count("warehouses")?, self.count("customers")?);
        if warehouse_count.saturating_mul(customer_count) > MAX_PAIRS {
            refuse!("{warehouse_count} warehouses times {customer_count} customers exceed the limit of {MAX_PAIRS}");
        }
        let warehouses = (0..warehouse_count).map(|_| self.warehouse()).collect::<Result<_, _>>()?;
        let customers = (0..customer_count).map(|_| self.customer(warehouse_count)).collect::<Result<_, _>>()?;
        if let Ok(word) = self.word() {
            refuse!("{} follows the last of the {customer_count} customers that the header announces", quoted(word));
        }
        Ok((warehouses, customers))
    }

    fn warehouse(&mut self) -> Result<Warehouse, Fault> {
        let word = self.word()?;
        let capacity = match (word.eq_ignore_ascii_case(PLACEHOLDER), self.capacity) {
            (true, Some(given)) if given > 0.0 && given < INFINITE => given,
            (true, Some(given)) => refuse!("the capacity must be positive and below {INFINITE:e}, not {given}"),
            (true, None) => refuse!("the file does not state the warehouses' capacity: give it with --capacity"),
            (false, given) => {
                let stated = parse_finite(word)?;
                if given.is_some_and(|given| given != stated) {
                    self.warnings.add(self.line, "--capacity does not replace a capacity that the file states", word);
                }
                stated
            }
        };
        Ok(Warehouse { capacity, fixed_cost: self.number()? })
    }

    fn customer(&mut self, warehouse_count: u64) -> Result<Customer, Fault> {
        let demand = self.number()?;
        Ok(Customer { demand, costs: (0..warehouse_count).map(|_| self.number()).collect::<Result<_, _>>()? })
    }

    fn count(&mut self, what: &str) -> Result<u64, Fault> {
        let word = self.word()?;
        match word.parse() {
            Ok(count @ 1..) => Ok(count),
            _ => refuse!("expected an OR-Library file's number of {what}, from 1 to {MAX_PAIRS}, not {}", quoted(word)),
        }
    }

    fn number(&mut self) -> Result<f64, Fault> {
        parse_finite(self.word()?)
    }

    fn word(&mut self) -> Result<&'a str, Fault> {
        let Some((word, line)) = self.words.next() else {
            refuse!("the file has fewer numbers than its OR-Library header announces; it may have been cut short");
        };
        self.line = line;
        Ok(word)
    }
}

/// The columns are y_i and then, customer by customer, x_i_j. Names count from 1.
fn formulate(name: &str, warehouses: &[Warehouse], customers: &[Customer]) -> Result<Model, InvalidEntry> {
    let mut model = Model { name: name.into(), objective_name: "cost".into(), ..Model::default() };
    let mut add_column = |name: String, cost: f64, integer: bool| {
        model.column_names.push(name);
        model.problem.add_column(Column { cost, bounds: Bounds::new(0.0, 1.0), integer })
    };
    for (i, warehouse) in warehouses.iter().enumerate() {
        add_column(format!("y_{}", i + 1), warehouse.fixed_cost, true)?;
    }
    for (j, customer) in customers.iter().enumerate() {
        for (i, &cost) in customer.costs.iter().enumerate() {
            add_column(format!("x_{}_{}", i + 1, j + 1), cost, false)?;
        }
    }

    let x = |i: usize, j: usize| Col::from_usize(warehouses.len() * (j + 1) + i);
    for j in 0..customers.len() {
        let shares = (0..warehouses.len()).map(|i| (x(i, j), 1.0)).collect();
        model.add_row(format!("demand_{}", j + 1), Bounds::exactly(1.0), shares)?;
    }
    for (i, warehouse) in warehouses.iter().enumerate() {
        let loads = customers.iter().enumerate().map(|(j, customer)| (x(i, j), customer.demand));
        let entries = [(Col::from_usize(i), -warehouse.capacity)].into_iter().chain(loads).collect();
        model.add_row(format!("capacity_{}", i + 1), Bounds::at_most(0.0), entries)?;
    }
    Ok(model)
}
