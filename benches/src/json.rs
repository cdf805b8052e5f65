//! JSON such as a web service sends: records with text, numbers, flags, lists and inner records.

use crate::random::Random;

/// The grammar that Spinney ships for JSON.
pub const GRAMMAR: &str = include_str!("../grammars/json.lark");

const WORDS: &[&str] = &[
    "the",
    "of",
    "and",
    "a",
    "to",
    "in",
    "parcel",
    "arrived",
    "late",
    "yesterday",
    "harbour",
    "café",
    "window",
    "please",
    "delivery",
    "north",
    "Zürich",
    "thanks",
    "second",
    "floor",
    "invoice",
    "garden",
    "blue",
    "replacement",
    "東京",
    "street",
    "before",
    "noon",
    "with",
    "neighbour",
    r#"\"fragile\""#,
    r"door\n",
    r"na\u00efve",
];

/// A JSON text, and the number of keys and scalars in it.
#[derive(Debug)]
pub struct Json {
    /// An array of records, one a line, with no other white space between tokens.
    pub text: String,
    /// What a correct parser finds in the text.
    pub leaves: usize,
}

impl Json {
    /// The shortest text that has at least `bytes`, and at least one record.
    pub fn of_size(bytes: usize) -> Self {
        let mut writer = Writer::default();
        let mut text = format!("[{}", writer.order());
        while text.len() < bytes {
            text += ",\n";
            text += &writer.order();
        }
        Self { text: text + "]\n", leaves: writer.leaves }
    }
}

/// So many small records, each a text of its own with 95 to 105 characters.
pub fn short_texts(count: usize) -> Vec<String> {
    let mut writer = Writer::default();
    let items = std::iter::repeat_with(move || writer.item());
    items.filter(|it| (95..=105).contains(&it.chars().count())).take(count).collect()
}

#[derive(Default)]
struct Writer {
    random: Random,
    leaves: usize,
}

impl Writer {
    fn order(&mut self) -> String {
        let members = [
            ("id", self.integer(1 << 30)),
            ("created_at", self.date()),
            ("paid", self.one_of(&["true", "false"])),
            ("coupon", self.one_of(&["null", "null", r#""SPRING-10""#])),
            ("customer", self.customer()),
            ("note", self.words(24)),
            ("tags", self.list(4, |it| it.words(1))),
            ("items", self.list(5, Self::item)),
        ];
        self.object(members)
    }

    fn customer(&mut self) -> String {
        let id = self.random.below(1_000_000);
        let members = [
            ("name", self.words(3)),
            ("profile_url", self.leaf(format!(r#""https://shop.example/customers/{id}""#))),
            ("address", self.words(6)),
            ("location", format!("[{},{}]", self.decimal(90, 6), self.decimal(180, 6))),
            ("verified", self.one_of(&["true", "false"])),
        ];
        self.object(members)
    }

    fn item(&mut self) -> String {
        let members = [
            ("product_id", self.integer(100_000)),
            ("title", self.words(5)),
            ("quantity", self.integer(10)),
            ("unit_price", self.decimal(500, 2)),
        ];
        self.object(members)
    }

    fn object<const N: usize>(&mut self, members: [(&str, String); N]) -> String {
        self.leaves += N;
        format!("{{{}}}", members.map(|(key, value)| format!(r#""{key}":{value}"#)).join(","))
    }

    fn list(&mut self, most: usize, item: fn(&mut Self) -> String) -> String {
        let items: Vec<_> = (0..self.random.below(most + 1)).map(|_| item(self)).collect();
        format!("[{}]", items.join(","))
    }

    fn words(&mut self, most: usize) -> String {
        let words: Vec<_> =
            (0..=self.random.below(most)).map(|_| self.random.pick(WORDS)).collect();
        self.leaf(format!(r#""{}""#, words.join(" ")))
    }

    fn date(&mut self) -> String {
        let [month, day, hour, minute] = [12, 28, 23, 59].map(|it| 1 + self.random.below(it));
        self.leaf(format!(r#""2024-{month:02}-{day:02}T{hour:02}:{minute:02}:00Z""#))
    }

    fn integer(&mut self, bound: usize) -> String {
        let value = self.random.below(bound);
        self.leaf(value.to_string())
    }

    fn decimal(&mut self, bound: usize, places: usize) -> String {
        let fraction = self.random.below(10_usize.pow(places as u32));
        format!("{}.{fraction:0places$}", self.integer(bound))
    }

    fn one_of(&mut self, scalars: &[&str]) -> String {
        let scalar = self.random.pick(scalars);
        self.leaf(scalar.to_owned())
    }

    fn leaf(&mut self, text: String) -> String {
        self.leaves += 1;
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_writer_counts_the_leaves_that_a_parser_finds() {
        let json = Json::of_size(10_000);
        let parser = spinney::Parser::from_lark(GRAMMAR).unwrap();
        let tokens = parser.tokens(&json.text).map(Result::unwrap);
        assert_eq!(tokens.filter(|it| !"[]{},:".contains(it.text())).count(), json.leaves);
    }
}
