//! Stored numbers and problems.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::document::{Stored, with_serde};
use super::numbers::{Reader, Writer};
use crate::Result;
use crate::model::{Deadline, Mixture, Model, Problem, Waiting};
use crate::number::{Number, Real};

impl Stored for Real {
    const TYPE: &str = "number";
    type Number = Self;
    type Form = String;

    fn write(&self, to: &mut Writer) -> Result<String> {
        to.number(self)
    }

    fn read(form: &String, from: &mut Reader) -> Result<Self> {
        from.number(form)
    }
}

with_serde!(Real);

/// Writes the text that it prints as, such as `"3"` or `"none"`.
impl Serialize for Deadline {
    fn serialize<W: Serializer>(&self, to: W) -> std::result::Result<W::Ok, W::Error> {
        to.collect_str(&self.checked().map_err(serde::ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Deadline {
    fn deserialize<R: Deserializer<'de>>(from: R) -> std::result::Result<Self, R::Error> {
        let text = String::deserialize(from)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ModelForm {
    p: String,
    psi: String,
    d: String,
    waiting: Waiting,
}

impl<S: Number> Stored for Model<S> {
    const TYPE: &str = "model";
    type Number = S;
    type Form = ModelForm;

    fn write(&self, to: &mut Writer) -> Result<ModelForm> {
        Ok(ModelForm {
            p: to.number(self.arrival_probability())?,
            psi: to.number(self.demand())?,
            d: to.number(self.waiting_cost())?,
            waiting: self.waiting(),
        })
    }

    fn read(form: &ModelForm, from: &mut Reader) -> Result<Self> {
        let [p, psi, d] = [&form.p, &form.psi, &form.d].map(|text| from.number(text));
        Ok(Self::new(p?, psi?, d?)?.with_waiting(form.waiting))
    }
}

with_serde!(Model<S>, S);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MixtureForm {
    p: String,
    sizes: Vec<SizeForm>,
    d: String,
    waiting: Waiting,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SizeForm {
    size: String,
    /// Of the requests, and not of the slots.
    share: String,
}

impl<S: Number> Stored for Mixture<S> {
    const TYPE: &str = "mixture";
    type Number = S;
    type Form = MixtureForm;

    fn write(&self, to: &mut Writer) -> Result<MixtureForm> {
        let (largest, mut sizes) = (self.largest(), Vec::new());
        for (share, model) in self.sizes() {
            let (size, share) = (to.number(model.demand())?, to.number(share)?);
            sizes.push(SizeForm { size, share });
        }
        Ok(MixtureForm {
            p: to.number(largest.arrival_probability())?,
            sizes,
            d: to.number(largest.waiting_cost())?,
            waiting: largest.waiting(),
        })
    }

    fn read(form: &MixtureForm, from: &mut Reader) -> Result<Self> {
        let (p, d): (S, S) = (from.number(&form.p)?, from.number(&form.d)?);
        let sizes = form.sizes.iter().map(|SizeForm { size, share }| {
            let model = Model::new(p.clone(), from.number(size)?, d.clone())?;
            Ok((from.number(share)?, model.with_waiting(form.waiting)))
        });
        Self::from_shares(sizes.collect::<Result<_>>()?)
    }
}

with_serde!(Mixture<S>, S);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProblemForm {
    /// Its p is the chance of a request after a busy slot.
    requests: MixtureForm,
    p_after_idle: String,
    deadline: Deadline,
}

impl<S: Number> Stored for Problem<S> {
    const TYPE: &str = "problem";
    type Number = S;
    type Form = ProblemForm;

    fn write(&self, to: &mut Writer) -> Result<ProblemForm> {
        Ok(ProblemForm {
            requests: self.within_a_run().write(to)?,
            p_after_idle: to.number(self.after_idle())?,
            deadline: self.deadline(),
        })
    }

    fn read(form: &ProblemForm, from: &mut Reader) -> Result<Self> {
        let requests = Mixture::<S>::read(&form.requests, from)?;
        let after_busy = requests.largest().arrival_probability().clone();
        // The shares are known even if that chance is 0, where `with_bursts` would refuse to use them.
        Self::from(requests.with_probability(&S::int(1)))
            .with_bursts(from.number(&form.p_after_idle)?, after_busy)?
            .with_deadline(form.deadline)
    }
}

with_serde!(Problem<S>, S);
