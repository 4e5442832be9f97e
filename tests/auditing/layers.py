"""Sinkhorn as machine learning writes it, on logits or costs: correct, and with one bug planted."""

import numpy as np


def logsumexp(x, axis):
    top = x.max(axis=axis, keepdims=True)
    return top + np.log(np.exp(x - top).sum(axis=axis, keepdims=True))


def softmax(x, axis):
    weights = np.exp(x - x.max(axis=axis, keepdims=True))
    return weights / weights.sum(axis=axis, keepdims=True)


def bfloat16(x):
    """Rounds to 8 significant bits."""
    mantissa, exponent = np.frexp(x)
    return np.ldexp(np.round(mantissa * 256) / 256, exponent).astype(np.float32)


def log_permutation(scores, n_iters=5):
    for _ in range(n_iters):
        scores = scores - logsumexp(scores, -1)
        scores = scores - logsumexp(scores, -2)
    return scores


def soft_permutation(scores):
    return np.exp(log_permutation(scores))


def cluster_assignments(scores, epsilon=0.05):
    """Each sample's assignment sums to 1, and the clusters are used equally."""
    Q = np.exp(scores / epsilon).T
    clusters, samples = Q.shape
    Q /= Q.sum()
    for _ in range(3):
        Q /= Q.sum(axis=1, keepdims=True) * clusters
        Q /= Q.sum(axis=0, keepdims=True) * samples
    return (Q * samples).T


def teacher_targets(output, teacher_temp, n_iterations):
    logs = output / teacher_temp
    n, m = logs.shape
    for _ in range(n_iterations):
        logs = logs - logsumexp(logs, 0) - np.float32(np.log(m))
        logs = logs - logsumexp(logs, 1) - np.float32(np.log(n))
    return np.exp(logs)


def residual_mixing(logits, eps=1e-6, rounds=20):
    mix = softmax(logits, -1) + eps
    mix = mix / (mix.sum(-2, keepdims=True) + eps)
    for _ in range(rounds - 1):
        mix = mix / (mix.sum(-1, keepdims=True) + eps)
        mix = mix / (mix.sum(-2, keepdims=True) + eps)
    return mix


def router(logits):
    weights = np.exp(logits)
    tokens, experts = weights.shape
    by_expert = np.ones(experts, weights.dtype)
    for _ in range(8):
        by_token = 1 / tokens / (weights @ by_expert + 1e-8)
        by_expert = 1 / experts / (by_token @ weights + 1e-8)
    return by_token[:, None] * weights * by_expert


def matching_layer(Z, log_mu, log_nu, iters):
    u, v = np.zeros_like(log_mu), np.zeros_like(log_nu)
    for _ in range(iters):
        u = log_mu - logsumexp(Z + v[:, None, :], 2)[:, :, 0]
        v = log_nu - logsumexp(Z + u[:, :, None], 1)[:, 0, :]
    return Z + u[:, :, None] + v[:, None, :]


def dual_ascent(cost, a, b, reg=0.1):
    g = np.zeros_like(b)
    for _ in range(300):
        f = reg * (np.log(a) - logsumexp((g - cost) / reg, 1)[:, 0])
        g = reg * (np.log(b) - logsumexp((f[:, None] - cost) / reg, 0)[0])
        if np.allclose(np.exp((f[:, None] + g - cost) / reg).sum(1), a, rtol=1e-7, atol=0):
            return f, g, True
    return f, g, False


def kernel_steps(cost, a, b):
    K, u = np.exp(-cost / 0.5), a
    for _ in range(10):
        v = b / (K.T @ u)
        u = a / (K @ v)
    return u, v


def batch_to_convergence(A, r, c):
    for _ in range(200):
        A = A * (r / A.sum(2))[:, :, None]
        A = A * (c / A.sum(1))[:, None, :]
        done = (np.abs(A.sum(2) / r - 1) < 1e-4).all(1)
        if done.all():
            break
    return A, done


def guarded_steps(A):
    for _ in range(4):
        A = A / (A.sum(1, keepdims=True) + 1e-8)
        A = A / (A.sum(0, keepdims=True) + 1e-8)
    return A


def softmax_then_rounds(logits):
    P = softmax(logits, 1)
    for _ in range(4):
        P = P / P.sum(0, keepdims=True)
        P = P / P.sum(1, keepdims=True)
    return P


def rounded_logs(logits, rounds=3):
    for _ in range(rounds):
        logits = bfloat16(logits - bfloat16(logsumexp(logits, 1)))
        logits = bfloat16(logits - bfloat16(logsumexp(logits, 0)))
    return bfloat16(np.exp(logits))


def half_precision_logs(logits):
    return np.exp(log_permutation(logits, 4))


def symmetric_rounds(affinity, rounds=5):
    for _ in range(rounds):
        factors = affinity.sum(1) ** -0.5
        affinity = factors[:, None] * affinity * factors
    return affinity


LOGITS = {"input": "logits", "dtype": "float32"}
FIVE = {**LOGITS, "steps": 5}
CLUSTERS = {**LOGITS, "temperature": 0.05, "steps": 3, "uniform_targets": True, "max_logit": 20}
MIXING = {**LOGITS, "steps": 20, "floor": 1e-6, "batched": True}
ROUTER = {**LOGITS, "steps": 8, "floor": 1e-8, "uniform_targets": True, "max_logit": 30}
MATCHING = {**LOGITS, "steps": 10, "batched": True, "returns": "log-matrix"}
DUALS = {"input": "cost", "temperature": 0.1, "returns": "potentials", "positive": True}
KERNEL = {"input": "cost", "temperature": 0.5, "steps": 10, "returns": "scalings", "max_logit": 100}
BATCH = {"batched": True, "dtype": "float32", "positive": True}
BFLOAT16 = {**LOGITS, "dtype": "bfloat16", "steps": 3}
FLOAT16 = {**LOGITS, "dtype": "float16", "steps": 4}
SYMMETRIC = {"symmetric": True, "steps": 5}

CORRECT = {
    log_permutation: {**FIVE, "returns": "log-matrix"},
    soft_permutation: {**FIVE, "batched": True},
    cluster_assignments: CLUSTERS,
    teacher_targets: {**LOGITS, "temperature": 0.04, "steps": 3, "uniform_targets": True},
    residual_mixing: MIXING,
    router: ROUTER,
    matching_layer: MATCHING,
    dual_ascent: DUALS,
    kernel_steps: KERNEL,
    batch_to_convergence: BATCH,
    guarded_steps: {"dtype": "float32", "steps": 4, "floor": 1e-8},
    softmax_then_rounds: {**LOGITS, "steps": 4, "max_logit": 30},
    rounded_logs: BFLOAT16,
    half_precision_logs: FLOAT16,
    symmetric_rounds: SYMMETRIC,
}


def one_round_short(scores):
    return np.exp(log_permutation(scores, 4))


def one_round_over(scores):
    return np.exp(log_permutation(scores, 6))


def omits_the_last_columns(scores):
    return softmax(log_permutation(scores, 4), -1)


def normalises_rows_twice(scores):
    for _ in range(10):
        scores = scores - logsumexp(scores, -1)
    return np.exp(scores)


def loses_keepdims(scores):
    for _ in range(5):
        scores = scores - logsumexp(scores, 1)[:, 0]
        scores = scores - logsumexp(scores, 0)
    return np.exp(scores)


def clamps_logits(scores):
    return soft_permutation(np.clip(scores, -60, 60))


def subtracts_only_the_row_maximum(logits):
    return softmax_then_rounds(logits)


def unbounded_clusters(scores):
    return cluster_assignments(scores)


def hides_nan(scores):
    return np.nan_to_num(cluster_assignments(scores))


def multiplies_by_the_temperature(scores):
    return cluster_assignments(scores, 1 / 0.05)


def swaps_samples_and_clusters(scores):
    return cluster_assignments(scores) * min(scores.shape) / len(scores)


def shares_the_maximum(scores):
    weights = np.exp(scores - scores.max())
    for _ in range(5):
        weights = weights / weights.sum(-1, keepdims=True)
        weights = weights / weights.sum(-2, keepdims=True)
    return weights


def sums_over_the_batch(logits):
    mix = residual_mixing(logits)
    return mix / mix.sum((0, 1), keepdims=True)


def mixes_with_a_larger_epsilon(logits):
    return residual_mixing(logits, 1e-2)


def mixes_one_round_short(logits):
    return residual_mixing(logits, rounds=19)


def router_returns_early_factors(logits):
    weights = np.exp(logits)
    return router(logits) * (weights.sum(0) / weights.sum(0).mean())


def takes_the_first_targets(Z, log_mu, log_nu, iters):
    return matching_layer(Z, log_mu[:1], log_nu[:1], iters)


def returns_probabilities_as_logs(Z, log_mu, log_nu, iters):
    return np.exp(matching_layer(Z, log_mu, log_nu, iters))


def takes_the_cost_as_a_gain(cost, a, b):
    return dual_ascent(-cost, a, b)


def leaves_out_the_regularisation(cost, a, b):
    f, g, converged = dual_ascent(cost, a, b)
    return f / 0.1, g / 0.1, converged


def normalises_the_cost(cost, a, b):
    return kernel_steps(cost / (np.abs(cost).max() or 1), a, b)


def stops_with_the_first_item(A, r, c):
    for _ in range(200):
        A = A * (r / A.sum(2))[:, :, None]
        A = A * (c / A.sum(1))[:, None, :]
        if (np.abs(A[0].sum(1) / r[0] - 1) < 1e-4).all():
            return A, True
    return A, False


def divides_in_place(scores):
    scores /= 0.05
    return cluster_assignments(scores, 1)


def rounded_logs_one_round_short(logits):
    return rounded_logs(logits, 2)


def half_precision_exp(logits):
    P = np.exp(logits)
    for _ in range(4):
        P = P / P.sum(1, keepdims=True)
        P = P / P.sum(0, keepdims=True)
    return P


def unmasks(scores):
    return soft_permutation(np.nan_to_num(scores, neginf=0))


def half_of_twenty_rounded_rounds(logits):
    return rounded_logs(logits, 10)


def twice_ten_rounded_rounds(logits):
    return rounded_logs(logits, 20)


def symmetric_one_round_short(affinity):
    return symmetric_rounds(affinity, 4)


def repeats_the_first_block(scores):
    return soft_permutation(scores[np.arange(len(scores)) % 256])


PLANTED = {
    one_round_short: ("wrong-iterate", FIVE),
    one_round_over: ("wrong-iterate", FIVE),
    omits_the_last_columns: ("wrong-iterate", FIVE),
    normalises_rows_twice: ("wrong-iterate", FIVE),
    loses_keepdims: ("wrong-iterate", FIVE),
    clamps_logits: ("wrong-iterate", {**FIVE, "positive": True}),
    subtracts_only_the_row_maximum: ("not-finite", {**LOGITS, "steps": 4}),
    unbounded_clusters: ("not-finite", {**CLUSTERS, "max_logit": None}),
    hides_nan: ("wrong-iterate", {**CLUSTERS, "max_logit": None}),
    multiplies_by_the_temperature: ("wrong-iterate", CLUSTERS),
    swaps_samples_and_clusters: ("wrong-iterate", CLUSTERS),
    shares_the_maximum: ("batch", {**FIVE, "batched": True, "positive": True}),
    sums_over_the_batch: ("batch", MIXING),
    mixes_with_a_larger_epsilon: ("wrong-iterate", MIXING),
    mixes_one_round_short: ("wrong-iterate", MIXING),
    router_returns_early_factors: ("wrong-iterate", ROUTER),
    takes_the_first_targets: ("batch", MATCHING),
    returns_probabilities_as_logs: ("wrong-iterate", MATCHING),
    takes_the_cost_as_a_gain: ("false-success", DUALS),
    leaves_out_the_regularisation: ("false-success", DUALS),
    normalises_the_cost: ("wrong-iterate", KERNEL),
    stops_with_the_first_item: ("batch", BATCH),
    divides_in_place: ("changed-input", CLUSTERS),
    rounded_logs_one_round_short: ("wrong-iterate", BFLOAT16),
    half_precision_exp: ("not-finite", FLOAT16),
    unmasks: ("structural-zero", FIVE),
    half_of_twenty_rounded_rounds: ("wrong-iterate", {**BFLOAT16, "steps": 20, "positive": True}),
    twice_ten_rounded_rounds: ("wrong-iterate", {**BFLOAT16, "steps": 10, "positive": True}),
    symmetric_one_round_short: ("wrong-iterate", SYMMETRIC),
    repeats_the_first_block: ("batch", {**FIVE, "batched": True}),
}
