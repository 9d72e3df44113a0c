//! Affine maps of the plane.

/// In the order of PDF and SVG.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix(pub [f32; 6]);

impl Matrix {
    pub const IDENTITY: Self = Self::shift([0.0; 2]);

    pub const fn shift([x, y]: [f32; 2]) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    pub fn linear(self) -> [f32; 4] {
        let [a, b, c, d, ..] = self.0;
        [a, b, c, d]
    }

    pub fn is_shift(self) -> bool {
        self.linear() == Self::IDENTITY.linear()
    }

    pub fn apply(self, [x, y]: [f32; 2]) -> [f32; 2] {
        let [a, b, c, d, e, f] = self.0;
        [a * x + c * y + e, b * x + d * y + f]
    }

    /// The map that applies `inner` first.
    pub fn after(self, inner: Self) -> Self {
        let ([a, b, c, d, ..], [g, h, i, j, x, y]) = (self.0, inner.0);
        let [e, f] = self.apply([x, y]);
        Self([a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j, e, f])
    }

    /// The same map, with `pivot` as its origin.
    pub fn about(self, pivot: [f32; 2]) -> Self {
        Self::shift(pivot).after(self).after(Self::shift(pivot.map(|part| -part)))
    }

    pub fn inverse(self) -> Option<Self> {
        let [a, b, c, d, e, f] = self.0;
        let determinant = a * d - b * c;
        determinant
            .is_normal()
            .then(|| Self([d, -b, -c, a, c * f - d * e, b * e - a * f].map(|part| part / determinant)))
    }
}
