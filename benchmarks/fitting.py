"""The optimisers behind `tune`."""

import numpy as np

from ebmt_cat.translate.search.settings import Network

# The reward for entropy, which keeps the weights from growing without end, and the pull towards the last ones.
ENTROPY = 0.12
INERTIA = 0.002
HIDDEN_UNITS = 12
DECAY = 3e-4
# A hidden unit that moves the log odds by less than this is dropped.
LEAST_EFFECT = 0.01


def adam(gradients, parameters, steps, rate):
    """The mean of the parameters over the second half of the steps."""
    means, squares, totals = ([np.zeros_like(array) for array in parameters] for _ in range(3))
    for step in range(steps):
        for number, gradient in enumerate(gradients(*parameters)):
            means[number] += 0.1 * (gradient - means[number])
            squares[number] += 0.01 * (gradient**2 - squares[number])
            parameters[number] -= rate * means[number] / np.sqrt(squares[number] / (1 - 0.99 ** (step + 1)) + 1e-12)
            totals[number] += parameters[number] * (step >= steps // 2)
    return [total / (steps - steps // 2) for total in totals]


def minimise_risk(lists, weights, fixed=()):
    """Weights that lower the expected cost of lists of features, costs and an importance. The `fixed` ones stay."""
    longest = max(len(costs) for _, costs, _ in lists)
    features = np.zeros((len(lists), longest, len(weights)), np.float32)
    costs, absent = np.zeros((len(lists), longest), np.float32), np.full((len(lists), longest), -1e4, np.float32)
    for row, (values, own, _) in enumerate(lists):
        features[row, : len(own)], costs[row, : len(own)], absent[row, : len(own)] = (
            values - values.mean(0),
            own - own.min(),
            0,
        )
    importance = np.array([item[2] for item in lists], np.float32)[:, None]
    importance /= importance.mean()
    scale = np.sqrt((features[::5] ** 2).sum((0, 1)) / (absent[::5] == 0).sum()) + 0.3
    features /= scale
    start, random = weights * scale, np.random.RandomState(0)

    def gradients(current):
        batch = random.randint(0, len(lists), 96)
        some = features[batch]
        scores = some @ current + absent[batch]
        scores -= scores.max(1, keepdims=True)
        scores -= np.log(np.exp(scores).sum(1, keepdims=True))
        chances, loss = np.exp(scores), (costs[batch] + ENTROPY * np.maximum(scores, -30)) * importance[batch]
        pull = chances * (loss - (chances * loss).sum(1, keepdims=True))
        gradient = pull.ravel() @ some.reshape(-1, len(weights)) / len(batch)
        gradient += INERTIA * (current - start) + 5e-4 * current / scale**2
        gradient[list(fixed)] = 0
        return [gradient]

    return (adam(gradients, [start.copy()], 3000, 0.005)[0] / scale).astype(np.float32)


def fit_network(inputs, shares, steps=3000, decay=DECAY):
    """A network whose logistic output has the least squared error."""
    centre, scale = inputs.mean(0), inputs.std(0) + 0.02
    scaled, random = (inputs - centre) / scale, np.random.RandomState(0)

    def gradients(linear, constant, hidden, biases, output):
        batch = random.randint(0, len(shares), 256)
        some = scaled[batch]
        units = np.tanh(some @ hidden + biases)
        guess = 1 / (1 + np.exp(-(some @ linear + constant + units @ output)))
        error = (guess - shares[batch]) * guess * (1 - guess) / len(batch)
        back = error[:, None] * output * (1 - units**2)
        return (
            error @ some + decay * linear,
            error.sum(),
            some.T @ back + decay * hidden,
            back.sum(0),
            error @ units + decay * output,
        )

    count = inputs.shape[1]
    start = [
        np.zeros(count),
        np.zeros(1),
        0.1 * random.randn(count, HIDDEN_UNITS),
        np.zeros(HIDDEN_UNITS),
        np.zeros(HIDDEN_UNITS),
    ]
    linear, constant, hidden, biases, output = adam(gradients, start, steps, 0.005)
    effects = np.tanh(scaled @ hidden + biases) * output
    used = effects.std(0) >= LEAST_EFFECT
    constant += effects[:, ~used].mean(0).sum()
    hidden, biases, output = hidden[:, used], biases[used], output[used]
    linear, hidden = linear / scale, hidden / scale[:, None]
    return Network(linear, float(constant[0] - centre @ linear), hidden, biases - centre @ hidden, output)
