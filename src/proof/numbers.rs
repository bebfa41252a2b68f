//! A certificate's numbers and maps of numbers, and how they are written and read.

use std::fmt;

use indexmap::IndexMap;
use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserializer, Serialize, Serializer};

/// Numbers by the name of a column, a row or a cut. A name that is absent has the number zero.
pub type Map = IndexMap<String, f64>;

/// A double that is written without a fraction where it has none.
#[derive(Serialize)]
struct Integer(#[serde(serialize_with = "integer")] f64);

pub(super) fn integer<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if value.fract() == 0.0 && value.abs() < i128::MAX as f64 {
        serializer.serialize_i128(*value as i128)
    } else {
        serializer.serialize_f64(*value)
    }
}

pub(super) fn integers<S: Serializer>(map: &Map, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(map.iter().map(|(name, &value)| (name, Integer(value))))
}

/// Reads a map and refuses a repeated name, of which one reader would keep the first number and another the last.
pub(super) fn unique_keys<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Map, D::Error> {
    struct UniqueKeys;

    impl<'de> Visitor<'de> for UniqueKeys {
        type Value = Map;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str("an object of names and numbers")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Map, A::Error> {
            let mut map = Map::new();
            while let Some((name, value)) = entries.next_entry()? {
                if let (index, Some(_)) = map.insert_full(name, value) {
                    return Err(A::Error::custom(format!("the name {:?} appears twice", map.keys()[index])));
                }
            }
            Ok(map)
        }
    }

    deserializer.deserialize_map(UniqueKeys)
}
