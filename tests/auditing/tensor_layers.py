"""Subjects in PyTorch and JAX. Each imports its library late, so that this file loads without them."""


def torch_logs(logits, rounds=5):
    for _ in range(rounds):
        logits = logits - logits.logsumexp(-1, keepdim=True)
        logits = logits - logits.logsumexp(-2, keepdim=True)
    return logits.exp()


def torch_long_run(logits):
    return torch_logs(logits, 50)


def torch_clusters(out):
    Q = (out / 0.05).exp().t()
    K, B = Q.shape
    Q /= Q.sum()
    for _ in range(3):
        Q /= Q.sum(dim=1, keepdim=True)
        Q /= K
        Q /= Q.sum(dim=0, keepdim=True)
        Q /= B
    return (Q * B).t()


def torch_mixing(logits):
    mix = logits.softmax(-1) + 1e-6
    mix = mix / (mix.sum(-2, keepdim=True) + 1e-6)
    for _ in range(19):
        mix = mix / (mix.sum(-1, keepdim=True) + 1e-6)
        mix = mix / (mix.sum(-2, keepdim=True) + 1e-6)
    return mix


def torch_learnt_temperature(cost, a, b):
    """Its results require gradients, whether or not its arguments do."""
    import torch

    reg = torch.nn.Parameter(torch.tensor(0.5, dtype=cost.dtype))
    g = torch.zeros_like(b)
    for _ in range(10):
        f = reg * (a.log() - ((g - cost) / reg).logsumexp(1))
        g = reg * (b.log() - ((f[:, None] - cost) / reg).logsumexp(0))
    return f, g


def torch_to_convergence(A, r, c):
    for _ in range(100):
        A = A * (r / A.sum(1))[:, None]
        A = A * (c / A.sum(0))
    return A, ((A.float().sum(1) / r - 1).abs() < 0.03).all() & ((A.float().sum(0) / c - 1).abs() < 0.03).all()


def jax_logs(logits):
    import jax

    for _ in range(3):
        logits = jax.nn.log_softmax(jax.nn.log_softmax(logits, -1), -2)
    return logits


TORCH = {"arrays": "torch", "input": "logits"}
JAX = {"arrays": "jax", "input": "logits", "steps": 3, "returns": "log-matrix"}
CLUSTERS = {**TORCH, "temperature": 0.05, "steps": 3, "uniform_targets": True}
DUALS = {"arrays": "torch", "input": "cost", "temperature": 0.5, "steps": 10, "returns": "potentials"}

CORRECT = [
    (torch_logs, {**TORCH, "steps": 5, "batched": True}),
    (torch_logs, {**TORCH, "steps": 5, "dtype": "bfloat16"}),
    (torch_logs, {**TORCH, "steps": 5, "dtype": "float16"}),
    (torch_long_run, {**TORCH, "steps": 50, "dtype": "bfloat16"}),
    (torch_clusters, {**CLUSTERS, "max_logit": 20}),
    (torch_clusters, {**CLUSTERS, "max_logit": 20, "dtype": "bfloat16"}),
    (torch_mixing, {**TORCH, "steps": 20, "floor": 1e-6, "batched": True}),
    (torch_mixing, {**TORCH, "steps": 20, "floor": 1e-6, "dtype": "bfloat16"}),
    (torch_learnt_temperature, {**DUALS, "dtype": "float64"}),
    (torch_learnt_temperature, {**DUALS, "dtype": "bfloat16"}),
    (torch_to_convergence, {"arrays": "torch", "dtype": "bfloat16"}),
    (jax_logs, {**JAX, "batched": True}),
    (jax_logs, {**JAX, "dtype": "bfloat16"}),
    (jax_logs, {**JAX, "dtype": "float64"}),
]


def torch_assumes_contiguous(logits):
    return torch_logs(logits.as_strided(logits.shape, (logits.shape[1], 1)))


def torch_softmax_over_the_batch(logits):
    return torch_logs(logits - logits.logsumexp(0, keepdim=True) * (len(logits) > 1))


def torch_one_round_short(logits):
    return torch_logs(logits, 4)


def torch_scales_in_place(logits):
    return torch_logs(logits.mul_(2))


def jax_columns_only(logits):
    import jax

    return jax.nn.log_softmax(logits, -2)


PLANTED = [
    (torch_clusters, "not-finite", CLUSTERS),
    (torch_clusters, "not-finite", {**CLUSTERS, "max_logit": 20, "dtype": "float16"}),
    (torch_assumes_contiguous, "layout", {**TORCH, "steps": 5}),
    (torch_softmax_over_the_batch, "batch", {**TORCH, "steps": 5, "batched": True}),
    (torch_one_round_short, "wrong-iterate", {**TORCH, "steps": 5, "dtype": "bfloat16"}),
    (torch_scales_in_place, "changed-input", {**TORCH, "steps": 5, "temperature": 0.5}),
    (jax_columns_only, "wrong-iterate", JAX),
]
