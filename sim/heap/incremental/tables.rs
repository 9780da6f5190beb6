//! Brings the shadow's tables of free blocks up to date.

use super::chains::read_link;
use super::shadow::{Node, Shadow};
use crate::heap::description::Holder;
use crate::heap::rules::Rules;

impl Shadow {
    /// Returns whether the slot was filled.
    pub fn empty_slot(&mut self, slot: u32) -> bool {
        let Some(node) = self.slots.remove(&slot) else { return false };
        self.nodes.remove(&node);
        self.work.touched.push(node);
        true
    }

    pub fn reread_slots(&mut self, rules: Rules) -> Option<()> {
        let mut doubted = std::mem::take(&mut self.work.slots);
        doubted.sort_unstable();
        doubted.dedup();
        // All are emptied first, since an entry may have moved from one to another.
        for &(slot, _) in &doubted {
            self.empty_slot(slot);
        }
        for (slot, list) in doubted.drain(..) {
            if !self.slots.contains_key(&slot) {
                self.reread_slot(rules, list, slot)?;
            }
        }
        self.work.slots = doubted;
        Some(())
    }

    fn reread_slot(&mut self, rules: Rules, list: u16, slot: u32) -> Option<()> {
        let table = &rules.shape.lists[usize::from(list)];
        if !matches!(table.holder, Holder::Table { packed: true, .. }) {
            return self.fill_slot(rules, list, slot).map(drop);
        }
        // A packed table ends at its first empty slot, so that end may move either way.
        let mut rest = (slot..table.slots().end).step_by(4);
        if slot == table.slots().start || self.slots.contains_key(&(slot - 4)) {
            for slot in rest.by_ref() {
                if self.slots.contains_key(&slot) {
                    return Some(());
                } else if !self.fill_slot(rules, list, slot)? {
                    break;
                }
            }
        } else {
            rest.next();
        }
        while rest.next().is_some_and(|slot| self.empty_slot(slot)) {}
        Some(())
    }

    /// Returns whether the slot names a block.
    fn fill_slot(&mut self, rules: Rules, list: u16, slot: u32) -> Option<bool> {
        let Some(node) = read_link(rules, &rules.shape.lists[usize::from(list)], slot)? else {
            return Some(false);
        };
        self.tiles.get(node)?;
        self.slots.insert(slot, node);
        self.work.touched.push(node);
        self.nodes.insert(node, Node { list, before: slot, after: 0 }).is_none().then_some(true)
    }
}
