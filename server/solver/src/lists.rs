//! Many short lists in one allocation.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    ends: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Lists<T> {
        Lists { items: vec![], ends: vec![] }
    }
}

impl<T: Copy> Lists<T> {
    /// Sorts items into `count` lists by their keys, keeping their order.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Lists<T> {
        let mut ends = vec![0u32; count];
        let mut filler = None;
        pairs.clone().for_each(|(key, item)| {
            ends[key as usize] += 1;
            filler = Some(item);
        });
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = filler.map_or(vec![], |filler| vec![filler; total as usize]);
        pairs.for_each(|(key, item)| {
            items[ends[key as usize] as usize] = item;
            ends[key as usize] += 1;
        });
        Lists { items, ends }
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub(crate) fn get(&self, index: u32) -> &[T] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.items[start as usize..self.ends[index as usize] as usize]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len() as u32).map(|index| self.get(index))
    }

    /// Every item, with the index of its list.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        (0..self.len() as u32)
            .flat_map(|index| self.get(index).iter().map(move |&item| (index, item)))
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }
}
