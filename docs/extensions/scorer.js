// Sphinx's own weights, but a page with the words in its title comes first, and members of classes last.
var Scorer = {
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,

  score([, title, anchor, description, score]) {
    const query = new URLSearchParams(location.search).get("q") ?? "";
    const words = query.toLowerCase().split(/\s+/);
    if (!anchor && words.every((word) => title.toLowerCase().includes(word))) return score + 20;
    return /Python (attribute|method|property)/.test(description) ? score - 10 : score;
  },
};
