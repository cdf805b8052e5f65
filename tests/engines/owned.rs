//! Trees and forests that own their text.

use spinney::forest::{OwnedForest, OwnedTrees};
use spinney::tree::{NodeId, OwnedTree};
use spinney::{Cancel, LimitError, Limits};

use crate::{each_engine, lark};

const SUMS: &str = r#"e: e "+" e | e "*" e [0.5] | N [0.1] | N N [0.9]
                      N: /[0-9]/
                      %ignore " ""#;

const _: () = {
    const fn crosses<T: Send + Sync + 'static>() {}
    crosses::<(OwnedTree, OwnedForest, OwnedTrees, NodeId)>();
};

#[test]
fn an_owned_tree_outlives_its_text_and_keeps_its_ids_on_another_thread() {
    let text = String::from("1 + 2");
    let tree = lark(SUMS).parse_tree(&text).unwrap();
    let id = tree.root().children().last().unwrap().id();
    let owned = tree.into_owned();
    drop(text);
    let find = move || owned.as_tree().node(id).map(|it| (it.text().to_owned(), it.span()));
    assert_eq!(std::thread::spawn(find).join().unwrap(), Some(("2".to_owned(), 4..5)));
}

#[test]
fn the_trees_of_an_owned_forest_are_those_of_the_borrowed_one_and_share_its_text() {
    for parser in each_engine(&lark(SUMS)) {
        let forest = parser.parse("1 + 2 * 3 + 4").unwrap();
        let owned = forest.clone().into_owned();
        assert_eq!(owned.as_forest(), &forest);
        let text = owned.as_forest().text().as_ptr();
        let first = owned.own(owned.as_forest().first_tree().unwrap());
        let (listed, best) = (owned.trees(), owned.best_trees().unwrap());
        drop(owned);

        let trees = Vec::from_iter(listed.chain(best).map(Result::unwrap));
        let heaviest = forest.best_trees().unwrap().map(|it| it.unwrap().1);
        let expected = Vec::from_iter(forest.trees().chain(heaviest));
        // Three operators group in five ways.
        assert_eq!(trees.len(), 2 * 5);
        assert!(trees.iter().map(OwnedTree::as_tree).eq(&expected));
        let others = [first.concrete(), first.concrete().shaped(), first];
        assert!(trees.iter().chain(&others).all(|it| it.as_tree().text().as_ptr() == text));
    }
}

#[test]
fn a_tree_of_another_forest_keeps_its_own_text() {
    let parser = lark(SUMS);
    let forest = parser.parse("1").unwrap().into_owned();
    assert_eq!(forest.own(parser.parse_tree("2+3").unwrap()).as_tree().text(), "2+3");
}

#[test]
fn a_limit_is_the_last_of_the_owned_trees() {
    let cancel = Cancel::new();
    let parser = lark(SUMS).with_limits(Limits::new().with_cancel(cancel.clone()));
    let trees = parser.parse("1+2+3+4").unwrap().into_owned().trees();
    cancel.cancel();
    assert_eq!(Vec::from_iter(trees), [Err(LimitError::Cancelled)]);
}

#[test]
fn an_id_finds_nothing_in_another_tree_or_where_shaping_hides_its_node() {
    let parser = lark(SUMS);
    let tree = parser.parse_tree("1+2").unwrap().concrete();
    let [left, plus] = [0, 1].map(|index| tree.root().children().nth(index).unwrap().id());
    for text in ["1", "1+2"] {
        assert!(parser.parse_tree(text).unwrap().concrete().node(plus).is_none());
    }
    assert_eq!(tree.node(plus).unwrap().text(), "+");
    let shaped = tree.into_owned().shaped();
    assert!(shaped.as_tree().node(plus).is_none());
    assert_eq!(shaped.as_tree().node(left).unwrap().text(), "1");
}
