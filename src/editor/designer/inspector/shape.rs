//! An element's grid, its ends or edges, and its locked and deleted nodes.

use crate::editor::designer::fader_scale::FaderScale;
use crate::editor::designer::form::{Field, Form, worded};
use crate::editor::designer::rows;
use crate::instrument::keys::{self, Section, element};
use crate::instrument::schema::{List, Part, Shape};
use crate::instrument::{Edge, Kind};

/// What each axis's nodes, low edge and high edge are called.
const AXES: [[&str; 3]; 4] = [
    ["Nodes across", "Left", "Right"],
    ["Nodes deep", "Far", "Near"],
    ["Layers", "Bottom", "Top"],
    ["Fourth axis", "Fourth, low", "Fourth, high"],
];
const LINE: [&str; 3] = ["Nodes", "Bridge", "Far"];

pub(super) fn show(form: &mut Form, part: &mut Part) {
    if part.kind() == Kind::Mass {
        return;
    }
    form.heading(Section::Shape.title());
    rows::of_element(form, part, Some(Section::Shape));
    if part.modal.is_none() {
        grid(form, part);
    }
    let axes = part.dimensions();
    let mut edges: Vec<_> = match part.edges.len() {
        // The number of axes has just changed.
        count if count > 1 && count != 2 * axes => return,
        _ => (0..axes).flat_map(|axis| part.edges_of(axis)).collect(),
    };
    let (field, all) = (Field::from(&element::EDGES), worded::<Edge>(element::EDGES.words()));
    let common = Some(edges[0]).filter(|first| edges.iter().all(|edge| edge == first));
    let label = if axes == 1 { "Both ends" } else { "All edges" };
    let mut is_changed = false;
    if let Some(edge) = form.menu(field.labelled(label), &all, |edge| Some(*edge) == common) {
        part.edges = List(vec![edge]);
    }
    for (index, edge) in edges.iter_mut().enumerate() {
        let label = format!("    {}", names(axes, index / 2)[1 + index % 2]);
        if let Some(new) = form.choice(field.labelled(&label).keyed(""), &all, edge) {
            (*edge, is_changed) = (new, true);
        }
    }
    if is_changed {
        part.edges = List(edges);
    }
    if part.modal.is_none() {
        nodes(form, part);
    }
}

fn names(axes: usize, axis: usize) -> [&'static str; 3] {
    if axes == 1 { LINE } else { AXES[axis] }
}

fn grid(form: &mut Form, part: &mut Part) {
    let axes = if part.kind() == Kind::Lattice {
        let field = Field(
            "Dimensions",
            "",
            "Makes it a chain, a sheet, a block, or a shape of four dimensions. More dimensions give more overtones.",
        );
        let axes = form.number(field, FaderScale::whole(1, 4), part.nodes.len() as f64, 2.0);
        axes.clamp(1.0, 4.0) as usize
    } else {
        let help = "Lets you set the number of nodes. Otherwise the grid is as fine as it can be.";
        let is_stated = form.switch("Choose the grid", help, !part.nodes.is_empty());
        if is_stated { part.dimensions() } else { 0 }
    };
    if axes != part.nodes.len() {
        // An axis that comes back has as many nodes as it had.
        let key = form.key(part.kind().word());
        let earlier = form.stash.get::<Vec<u32>>(&key).unwrap_or_default();
        part.nodes.0.extend(earlier.into_iter().skip(part.nodes.len()));
        form.stash.put(&key, part.nodes.0.clone());
        part.nodes.0.resize(axes, [0, 24, 8, 3, 3][axes]);
    }
    let (key, most) = (&element::NODES, [0.0, 128.0, 48.0, 16.0, 10.0][axes]);
    let scale = FaderScale::from(key).between(keys::fewest_nodes(part.kind()), most);
    for (axis, count) in part.nodes.0.iter_mut().enumerate() {
        let field = Field::from(key).labelled(names(axes, axis)[0]);
        let field = if axis == 0 { field } else { field.keyed("") };
        *count = form.number(field, scale, (*count).into(), key.start) as u32;
    }
}

fn nodes(form: &mut Form, part: &mut Part) {
    form.heading("Nodes");
    form.note("Paint them on the stage with Lock, Cut and Mend.");
    if part.dimensions() == 2 {
        let is_rim = |shape: &Shape| shape.outside && !shape.centre.is_empty();
        let was_round = part.locked.iter().chain(&part.deleted).any(is_rim);
        let is_round =
            form.switch("Round", "Takes away the corners, as on a drum or cymbal.", was_round);
        if is_round != was_round {
            let is_free = part.edges_of(0)[0] == Edge::Free;
            let mut shapes = [&mut part.locked, &mut part.deleted].map(std::mem::take);
            form.flip("Round", is_round, &mut shapes, |shapes| match is_round {
                true => {
                    let (centre, radius) = (List(vec![0.5; 2]), List(vec![0.48]));
                    let rim = Shape { centre, radius, outside: true, ..Shape::default() };
                    shapes[usize::from(is_free)].push(rim);
                }
                false => shapes.iter_mut().for_each(|all| all.retain(|shape| !is_rim(shape))),
            });
            [part.locked, part.deleted] = shapes;
        }
    }
    let example = ["2 ".repeat(part.nodes.len()), "3 ".repeat(part.nodes.len())];
    let example = format!("{}, {}", example[0].trim(), example[1].trim());
    let lists = [
        (Field::from(&element::LOCKED), &mut part.locked),
        (Field::from(&element::DELETED), &mut part.deleted),
    ];
    for (field, shapes) in lists.into_iter().filter(|_| !part.nodes.is_empty()) {
        let is_list =
            |shape: &Shape| *shape == Shape { nodes: shape.nodes.clone(), ..Shape::default() };
        let listed = shapes.iter().filter(|shape| is_list(shape)).flat_map(|shape| &shape.nodes);
        let shown = listed.map(|node| write_node(node)).collect::<Vec<_>>().join(", ");
        let read = |typed: &str| {
            let nodes = typed.split(',').filter(|node| !node.trim().is_empty());
            nodes.map(|node| read_node(node, &part.nodes)).collect::<Result<Vec<_>, _>>()
        };
        if let Some(nodes) = form.text(field, (&shown, &example), read) {
            shapes.retain(|shape| !is_list(shape));
            shapes.extend((!nodes.is_empty()).then(|| Shape { nodes, ..Shape::default() }));
        }
    }
    let is_whole = part.locked.is_empty() && part.deleted.is_empty();
    if !is_whole && form.button("Mend all", "Lets every node move again.") {
        (part.locked, part.deleted) = Default::default();
    }
}

pub(super) fn write_node(node: &[u32]) -> String {
    node.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
}

pub(super) fn read_node(typed: &str, counts: &[u32]) -> Result<List<u32>, String> {
    let node: Vec<u32> = typed.split_whitespace().map(|word| word.parse().unwrap_or(0)).collect();
    let is_inside = node.iter().zip(counts).all(|(index, count)| (1..=*count).contains(index));
    match node.len() == counts.len() && is_inside {
        true => Ok(List(node)),
        false => {
            Err(format!("`{}` is not a node; the last is {}", typed.trim(), write_node(counts)))
        }
    }
}
