//! Polynomial rings.

use std::sync::Arc;

use escalier_formats::{self as formats, Format, Overrides};

use crate::{Error, Field, Ideal, ModuleOrder, Order, Polynomial, Result};

/// Named variables over a field, with a monomial order. It is cheap to clone.
///
/// ```
/// use escalier::{Field, Ring};
///
/// let ring = Ring::new(["t", "x", "y"], Field::Prime(7))?.with_order("elim:1".parse()?)?;
/// assert_eq!(ring.parse("(x - y)^2 + t/2")?.to_string(), "4*t+x^2+5*x*y+y^2");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ring(pub(crate) Arc<formats::Ring>);

/// What messages call a text that comes from no file.
const TEXT: &str = "<text>";

impl Ring {
    /// The ring in these variables, largest first, under [`Order::Grevlex`].
    pub fn new(variables: impl IntoIterator<Item: Into<String>>, field: Field) -> Result<Self> {
        let variables: Vec<_> = variables.into_iter().map(Into::into).collect();
        formats::check_variables(&variables).map_err(|(_, error)| Error::reading(error))?;
        let characteristic = field.checked_characteristic()?;
        let (order, module_order) = Default::default();
        Ok(Self(Arc::new(formats::Ring { variables, characteristic, order, module_order })))
    }

    /// The ring in the variables `x1` to `xn`.
    pub fn numbered(n: usize, field: Field) -> Result<Self> {
        Self::new((1..=n.min(formats::limits::MAX_VARIABLES + 1)).map(|i| format!("x{i}")), field)
    }

    /// The same variables under another order, which must suit their number.
    pub fn with_order(mut self, order: Order) -> Result<Self> {
        escalier_algebra::Space::new(self.variables().len(), &order)?;
        Arc::make_mut(&mut self.0).order = order;
        Ok(self)
    }

    /// The same ring, with another order on vectors.
    #[must_use]
    pub fn with_module_order(mut self, order: ModuleOrder) -> Self {
        Arc::make_mut(&mut self.0).module_order = order;
        self
    }

    /// The variables, largest first.
    pub fn variables(&self) -> &[String] {
        &self.0.variables
    }

    /// The field of coefficients.
    pub fn field(&self) -> Field {
        Field::of_characteristic(self.0.characteristic)
    }

    /// The order on monomials.
    pub fn order(&self) -> &Order {
        &self.0.order
    }

    /// The order on vectors.
    pub fn module_order(&self) -> ModuleOrder {
        self.0.module_order
    }

    /// Reads one polynomial, or a vector such as `[x, y]`.
    pub fn parse(&self, text: &str) -> Result<Polynomial> {
        let system = formats::read_polynomial(TEXT, text, &self.0).map_err(Error::reading)?;
        Ok(Polynomial { ring: self.clone(), system })
    }

    /// Reads the generators of an ideal, separated by commas, semicolons or line ends.
    pub fn ideal(&self, text: &str) -> Result<Ideal> {
        let formats::Ring { variables, characteristic, order, module_order } = (*self.0).clone();
        let overrides = Overrides {
            format: Some(Format::List),
            variables: Some(variables),
            characteristic: Some(characteristic),
            order: Some(order),
            module_order: Some(module_order),
        };
        let (_, system) = formats::read(TEXT, text.as_bytes(), &overrides).map_err(Error::reading)?;
        Ok(Ideal::new(self.clone(), system))
    }
}
