"""Answers to the exercises on the asymptotic EDM."""

import numpy as np

import modalclust as mc


def smoothed_at_valleys(mixture, added, order):
    smooth = mc.NormalMixture(mixture.weights, mixture.means, mixture.variances + added)
    return smooth.derivative(mixture.valleys.locations, order)


def aedm(mixture, n, h, bias, curvature):
    f = mixture.valleys.density
    return np.sum(f / curvature * mc.psi(bias, f / (4 * np.sqrt(np.pi) * n * h**3)))


class Curvature:
    label = "ex-curvature"

    def wrong_repairs_only_the_curvature(mixture, n, h):
        bias = mixture.valleys.third * h**2 / 2
        return aedm(mixture, n, h, bias, smoothed_at_valleys(mixture, h**2, 2))

    def wrong_repairs_only_the_bias(mixture, n, h):
        bias = smoothed_at_valleys(mixture, h**2, 1)
        return aedm(mixture, n, h, bias, mixture.valleys.second)

    def wrong_adds_h_to_the_variances(mixture, n, h):
        return aedm(
            mixture, n, h, *(smoothed_at_valleys(mixture, h, k) for k in (1, 2))
        )

    def wrong_takes_the_aedm_of_the_smoothed_density(mixture, n, h):
        variances = mixture.variances + h**2
        return mc.aedm(
            mc.NormalMixture(mixture.weights, mixture.means, variances), n, h
        )

    def right_by_numerical_convolution(mixture, n, h):
        u = np.linspace(-9, 9, 2001)
        kernel = np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi)
        bias, curvature = (
            [
                np.trapezoid(kernel * mixture.derivative(m - h * u, order), u)
                for m in mixture.valleys.locations
            ]
            for order in (1, 2)
        )
        return aedm(mixture, n, h, np.array(bias), np.array(curvature))


U = np.linspace(-1, 1, 20_001)


def constants(kernel):
    """The second moment of a kernel on U, and the roughness of its slope."""
    return np.trapezoid(U**2 * kernel, U), np.trapezoid(np.gradient(kernel, U) ** 2, U)


def scaled(shape):
    return shape(U) / np.trapezoid(shape(U), U)


class BestKernel:
    label = "ex-best-kernel"

    def wrong_does_not_scale_the_shape(shape):
        moment, roughness = constants(shape(U))
        return moment ** (3 / 7) * roughness ** (2 / 7)

    def wrong_swaps_the_powers(shape):
        moment, roughness = constants(scaled(shape))
        return moment ** (2 / 7) * roughness ** (3 / 7)

    def wrong_roughness_of_the_kernel_itself(shape):
        moment, _ = constants(scaled(shape))
        return moment ** (3 / 7) * np.trapezoid(scaled(shape) ** 2, U) ** (2 / 7)

    def right_by_gaussian_quadrature(shape):
        u, w = np.polynomial.legendre.leggauss(200)
        area, slope = w @ shape(u), (shape(u + 1e-7) - shape(u - 1e-7)) / 2e-7
        moment, roughness = w @ (u**2 * shape(u)) / area, w @ slope**2 / area**2
        return (moment**3 * roughness**2) ** (1 / 7)
