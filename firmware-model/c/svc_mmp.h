/* The multipath matching pursuit (mmp) search. Private to svc_decode.c, which includes the correlation stage first. */
#ifndef SVC_MMP_H
#define SVC_MMP_H

#include "svc_private.h"

/* A bounded list of the entries with the largest magnitudes, in descending order. The entry that was offered first wins
 * a tie. */
typedef struct {
    svc_sum rank[SVC_MMP_BREADTH]; /* the magnitude, or -1 in a slot that is still empty */
    svc_sum value[SVC_MMP_BREADTH];
    uint16_t id[SVC_MMP_BREADTH];
} svc_shortlist;

static void svc_empty(svc_shortlist *list)
{
    /* Without volatile, a compiler may call memset. */
    volatile svc_shortlist *places = list;
    unsigned k;
    for (k = 0; k < SVC_MMP_BREADTH; k++) {
        places->rank[k] = -1;
        places->value[k] = 0;
        places->id[k] = 0;
    }
}

/* Inserts an entry. The loop visits every slot, so its iteration count does not depend on the block. */
static SVC_OWN_REGISTERS void svc_insert(svc_shortlist *list, unsigned id, svc_sum value, svc_sum rank)
{
    unsigned k, place = SVC_MMP_BREADTH - 1u;
    for (k = place; k != 0; k--) {
        if (rank > list->rank[k - 1u]) {
            list->rank[k] = list->rank[k - 1u];
            list->value[k] = list->value[k - 1u];
            list->id[k] = list->id[k - 1u];
            place--;
        }
    }
    list->rank[place] = rank;
    list->value[place] = value;
    list->id[place] = (uint16_t)id;
}

static SVC_INLINE void svc_offer(svc_shortlist *list, unsigned id, svc_sum value)
{
    svc_sum rank = value < 0 ? (svc_sum)-value : value;
    if (rank > list->rank[SVC_MMP_BREADTH - 1u])
        svc_insert(list, id, value, rank);
}

/* A "parent" is an I column, identified by its index among the I columns. Its "children" are the messages that use
 * it. */
#if SVC_WALSH
static void svc_offer_parents(svc_decoder *decoder, svc_shortlist *parents)
{
    unsigned batch, k;
    for (batch = 0; batch < SVC_BATCHES; batch++) {
        svc_stage_correlation(decoder, batch);
        for (k = 0; k < SVC_I_COLUMNS << SVC_BATCH_BITS; k++)
            svc_offer(parents, (batch << SVC_BATCH_SHIFT(0)) + k, svc_held(decoder->cells, k, 0));
    }
}

static void svc_offer_children(svc_decoder *decoder, unsigned parent, svc_shortlist *children)
{
    const unsigned group = parent >> SVC_I_BITS;
    unsigned k;
    if (SVC_BATCHES > 1 && group >> SVC_BATCH_BITS != decoder->batch)
        svc_stage_correlation(decoder, group >> SVC_BATCH_BITS);
    for (k = 0; k < SVC_Q_COLUMNS; k++)
        svc_offer(children, (parent << SVC_Q_BITS) + k, svc_held(decoder->cells, (group << SVC_Q_BITS) + k, 1));
}
#elif SVC_GROUPED
static void svc_offer_parents(const svc_decoder *decoder, svc_shortlist *parents)
{
    unsigned parent;
    for (parent = 0; parent < SVC_MESSAGES >> SVC_Q_BITS; parent++) {
        unsigned a = (parent >> SVC_I_BITS) * SVC_GROUP_COLUMNS + parent % SVC_I_COLUMNS;
        svc_offer(parents, parent, svc_correlation(decoder, a, 0));
    }
}

static void svc_offer_children(const svc_decoder *decoder, unsigned parent, svc_shortlist *children)
{
    const unsigned first = (parent >> SVC_I_BITS) * SVC_GROUP_COLUMNS + SVC_I_COLUMNS;
    unsigned k;
    for (k = 0; k < SVC_Q_COLUMNS; k++)
        svc_offer(children, (parent << SVC_Q_BITS) + k, svc_correlation(decoder, first + k, 1));
}
#else
static void svc_offer_parents(const svc_decoder *decoder, svc_shortlist *parents)
{
    unsigned a;
    for (a = 0; svc_pairs(a + 1u) + a < SVC_MESSAGES; a++)
        svc_offer(parents, a, svc_correlation(decoder, a, 0));
}

static void svc_offer_children(const svc_decoder *decoder, unsigned a, svc_shortlist *children)
{
    unsigned b = a + 1u;
    uint32_t message;
    for (message = svc_pairs(b) + a; message < SVC_MESSAGES; message += b++)
        svc_offer(children, (unsigned)message, svc_correlation(decoder, b, 1));
}
#endif

static void svc_search_mmp(svc_decoder *decoder, svc_decision *decision)
{
    svc_shortlist parents, children;
    unsigned n, k;
    svc_empty(&parents);
    svc_offer_parents(decoder, &parents);

    decision->metric = INT32_MIN;
    decision->message = 0;
    for (n = 0; n < SVC_MMP_BREADTH && parents.rank[n] >= 0; n++) {
        svc_empty(&children);
        svc_offer_children(decoder, parents.id[n], &children);
        for (k = 0; k < SVC_MMP_BREADTH && children.rank[k] >= 0; k++) {
            int32_t metric = (int32_t)parents.value[n] + (int32_t)children.value[k];
            if (metric > decision->metric || (metric == decision->metric && children.id[k] < decision->message)) {
                decision->metric = metric;
                decision->message = children.id[k];
            }
        }
    }
}

#endif
