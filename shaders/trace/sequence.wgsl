// Well-spread random numbers, after Burley, "Practical Hash-based Owen Scrambling" (2020). Each pair is the
// first two dimensions of Sobol's sequence, shuffled and scrambled by a seed of its own.

// Flips each bit by a hash of the bits below it.
fn permuted(value: u32, seed: u32) -> u32 {
    var bits = value ^ (value * 0x3d20adeau);
    bits = (bits + seed) * ((seed >> 16u) | 1u);
    bits ^= bits * 0x05526c56u;
    return bits ^ (bits * 0x53a22864u);
}

// `reversed` is the sample's number with its bits reversed.
fn random_pair(reversed: u32, seed: u32) -> vec2f {
    let key = scramble(seed);
    let number = reverseBits(permuted(reversed, key));
    // Sobol's second dimension multiplies by Pascal's triangle, which takes five steps by doubling.
    var second = number ^ ((number & 0xaaaaaaaau) >> 1u);
    second ^= (second & 0xccccccccu) >> 2u;
    second ^= (second & 0xf0f0f0f0u) >> 4u;
    second ^= (second & 0xff00ff00u) >> 8u;
    second ^= second >> 16u;
    let bits = reverseBits(vec2u(permuted(number, key * 0x9e3779b9u), permuted(second, key * 0x85ebca6bu + 1u)));
    return vec2f(vec2i(bits >> vec2u(8u))) / 16777216.0;
}

// For choices that gain little from being spread.
fn random_one(state: ptr<function, u32>) -> f32 {
    *state = *state * 747796405u + 2891336453u;
    let bits = ((*state >> 15u) ^ *state) * 0x2c1b3c6du;
    return f32(i32(bits >> 8u)) / 16777216.0;
}
