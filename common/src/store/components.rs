//! Strongly connected components, by Tarjan's algorithm without recursion.

use super::Lists;

const UNSEEN: u32 = u32::MAX;

/// The strongly connected components of a graph. Each comes after all those that it points to.
#[derive(Clone, Debug)]
pub struct Components {
    members: Lists<u32>,
    component: Vec<u32>,
    on_cycle: Vec<bool>,
}

impl Components {
    /// Finds the components of the graph on the vertices below `count`.
    pub fn of<I: Iterator<Item = usize>>(count: usize, successors: impl Fn(usize) -> I) -> Self {
        let mut found = Self {
            members: Lists::default(),
            component: vec![UNSEEN; count],
            on_cycle: vec![false; count],
        };
        // A vertex's number is its place in `open`; `low` is the least number that it reaches.
        let mut low = vec![UNSEEN; count];
        let mut open: Vec<u32> = Vec::new();
        let mut path = Vec::new();
        for root in 0..count {
            let mut entering = (low[root] == UNSEEN).then_some(root);
            loop {
                if let Some(vertex) = entering.take() {
                    low[vertex] = open.len() as u32;
                    path.push((vertex, open.len(), successors(vertex)));
                    open.push(vertex as u32);
                }
                let Some((vertex, number, rest)) = path.last_mut() else { break };
                let (vertex, number) = (*vertex, *number);
                match rest.next() {
                    Some(next) if low[next] == UNSEEN => entering = Some(next),
                    Some(next) if found.component[next] == UNSEEN => {
                        low[vertex] = low[vertex].min(low[next]);
                        found.on_cycle[vertex] = true;
                    }
                    Some(_) => {}
                    None => {
                        path.pop();
                        if low[vertex] as usize == number {
                            found.add(&open[number..]);
                            open.truncate(number);
                        } else if let Some(&(parent, ..)) = path.last() {
                            low[parent] = low[parent].min(low[vertex]);
                            found.on_cycle[parent] = true;
                        }
                    }
                }
            }
        }
        found
    }

    fn add(&mut self, members: &[u32]) {
        let id = self.members.push(members.iter().rev().copied());
        members.iter().for_each(|&vertex| self.component[vertex as usize] = id as u32);
    }

    /// The vertices of each component, the last visited first.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.members.count()).map(|component| self.members.get(component))
    }

    /// The vertices in the component of `vertex`.
    pub fn members(&self, vertex: usize) -> &[u32] {
        self.members.get(self.component[vertex] as usize)
    }

    /// Whether two vertices lie in one component.
    pub fn together(&self, a: usize, b: usize) -> bool {
        self.component[a] == self.component[b]
    }

    /// Whether a path leads from `vertex` back to it.
    #[inline]
    pub fn on_cycle(&self, vertex: usize) -> bool {
        self.on_cycle[vertex]
    }

    /// Whether the graph has a cycle.
    pub fn any_cycle(&self) -> bool {
        self.on_cycle.contains(&true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every graph on four vertices, against its transitive closure.
    #[test]
    fn components_are_the_classes_of_mutual_reach() {
        for graph in 0..1u32 << 16 {
            let edge = move |a: usize, b: usize| graph >> (a * 4 + b) & 1 != 0;
            let mut reach: [[bool; 4]; 4] =
                std::array::from_fn(|a| [0, 1, 2, 3].map(|b| edge(a, b)));
            let pairs = || (0..4).flat_map(|a| (0..4).map(move |b| (a, b)));
            for via in 0..4 {
                pairs().for_each(|(a, b)| reach[a][b] |= reach[a][via] && reach[via][b]);
            }
            let found = Components::of(4, |a| (0..4).filter(move |&b| edge(a, b)));
            for (a, b) in pairs() {
                assert_eq!(found.on_cycle(a), reach[a][a]);
                assert_eq!(found.together(a, b), a == b || reach[a][b] && reach[b][a]);
                assert!(!reach[a][b] || found.component[a] >= found.component[b]);
            }
        }
    }
}
