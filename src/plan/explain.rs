//! The plan as text.

use super::Plan;

impl Plan {
    pub(crate) fn explain(&self) -> String {
        let mut text = String::new();
        for (relation, layout) in
            self.program.relations.iter().zip(&self.layouts).filter(|(relation, _)| relation.place.file > 0)
        {
            let how = if layout.stored {
                format!("stored, {:?}, ground: {}", layout.rank, layout.is_ground)
            } else {
                "on demand".into()
            };
            text += &format!("{}/{}: {how}\n", relation.name, relation.arity);
        }
        for variant in &self.variants {
            text += &format!(
                "{}: ground: {}, {:?}\n",
                self.program.written(&variant.clause.place),
                variant.is_ground,
                variant.orders
            );
        }
        text
    }
}
