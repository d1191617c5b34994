#include "xlat/codeset/codec.h"

void codec_destroy(struct codec *codec)
{
    if (codec) {
        codec->ops->destroy(codec);
    }
}

struct step codec_decode(const struct codec *codec, struct codec_state *state, struct chunk in,
                         uint8_t *out, size_t room)
{
    return codec->ops->decode(codec, state, in, out, room);
}

struct step codec_measure(const struct codec *codec, struct codec_state *state, struct chunk in,
                          struct codec_loss *loss)
{
    return codec->ops->measure(codec, state, in, loss);
}

struct step codec_encode(const struct codec *codec, struct codec_state *state, struct chunk in,
                         uint8_t *out, size_t room, bool *altered, struct problem *problem)
{
    return codec->ops->encode(codec, state, in, out, room, altered, problem);
}

size_t codec_close(const struct codec *codec, struct codec_state *state, uint8_t *out)
{
    return codec->ops->close ? codec->ops->close(codec, state, out) : 0;
}

size_t codec_encode_plain(const struct codec *codec, const uint8_t *in, size_t size, uint8_t *out)
{
    return codec->ops->encode_plain ? codec->ops->encode_plain(codec, in, size, out) : 0;
}
