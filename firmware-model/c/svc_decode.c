/* The decoders. The ml search is in svc_walsh.h or svc_direct.h, beside the correlation stage that it uses. */
#include "svc_stages.h"

#if SVC_WALSH
#include "svc_walsh.h"
#else
#include "svc_direct.h"
#endif

#include "svc_mmp.h"

#ifndef SVC_NO_BLIND
#include "svc_blind.h"
#endif

/* Runs the shift and soft stages on the matched values. Returns the sum of the soft values' magnitudes. */
static SVC_INLINE uint32_t svc_soften(svc_decoder *decoder)
{
    uint32_t total;
    decoder->shift = (uint8_t)svc_stage_shift(decoder->matched);
    total = svc_stage_soft(decoder->soft, decoder->matched, decoder->shift);
#if !SVC_WALSH
    svc_prepare(decoder);
#endif
    return total;
}

static uint32_t svc_front_end(svc_decoder *decoder, const int16_t *y, const int16_t *h)
{
    svc_stage_matched(decoder->matched, y, h);
    return svc_soften(decoder);
}

void svc_decode_ml(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision)
{
    uint32_t total = svc_front_end(decoder, y, h);
    svc_search_ml(decoder, decision);
    svc_stage_confidence(decision, total);
}

void svc_decode_mmp(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision)
{
    uint32_t total = svc_front_end(decoder, y, h);
    svc_search_mmp(decoder, decision);
    svc_stage_confidence(decision, total);
}

size_t svc_decoder_size(void)
{
    return sizeof(svc_decoder);
}

#ifndef SVC_NO_BLIND
void svc_decode_blind(svc_blind_decoder *decoder, const int16_t *y, svc_decision *decision)
{
    svc_stage_saturated(decoder->base.matched, y);
    (void)svc_soften(&decoder->base);
    svc_search_blind(decoder, decision);
    svc_stage_confidence(decision, svc_blind_total(decoder->base.soft));
}

size_t svc_blind_decoder_size(void)
{
    return sizeof(svc_blind_decoder);
}
#endif

#ifdef SVC_NAMES_HOLD_SETTINGS
/* Wrappers without the settings in their names, for callers that do not include svc_codec.h. */
#undef svc_decode_ml
#undef svc_decode_mmp
#undef svc_correlation
#undef svc_correlation_at

void svc_decode_ml(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision);
void svc_decode_mmp(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision);
svc_sum svc_correlation(const svc_decoder *decoder, unsigned column, unsigned rail);
svc_sum svc_correlation_at(svc_decoder *decoder, unsigned index);

void svc_decode_ml(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision)
{
    SVC_WITH_SETTINGS(svc_decode_ml)(decoder, y, h, decision);
}

void svc_decode_mmp(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision)
{
    SVC_WITH_SETTINGS(svc_decode_mmp)(decoder, y, h, decision);
}

svc_sum svc_correlation(const svc_decoder *decoder, unsigned column, unsigned rail)
{
    return SVC_WITH_SETTINGS(svc_correlation)(decoder, column, rail);
}

svc_sum svc_correlation_at(svc_decoder *decoder, unsigned index)
{
    return SVC_WITH_SETTINGS(svc_correlation_at)(decoder, index);
}

#ifndef SVC_NO_BLIND
#undef svc_decode_blind
void svc_decode_blind(svc_blind_decoder *decoder, const int16_t *y, svc_decision *decision);

void svc_decode_blind(svc_blind_decoder *decoder, const int16_t *y, svc_decision *decision)
{
    SVC_WITH_SETTINGS(svc_decode_blind)(decoder, y, decision);
}
#endif
#endif
