/**
 * The constants that results depend on. What is known of a type of field stands with the type, and the sizes of caches
 * and batches, which no result shows, with their loops.
 */

/** How records are read and their words compared. The prior and stored models were trained with these values. */
export const COMPARING = {
  /** Identical records with so many words are no coincidence, even if they are mostly empty. */
  tellingWords: 5,
  /** Rarity is as if among this many records at least: a word in most of a few rows is still no common word. */
  leastPopulation: 100,
  /** So many records show how rare each trigram is, so a larger table counts a sample. */
  recordsForGrams: 100_000,
  /** A typo is sought among this many words of a field. More would offer a near twin of almost any word. */
  wordsForTypos: 24,
  /** Shorter words, numbers, quantities and codes turn up inside others by chance. */
  shortestLoose: [4, 4, 3, 3],
  /** Every word without a partner is tried with every other, so only this many of a field are. */
  looseWords: 16,
  /** Unrelated words of a few letters reach about this Jaro-Winkler similarity by chance. */
  alikeByChance: 0.7,
  /** Edit distance reads this many characters. It is quadratic, and says little of long text. */
  editedChars: 96,
  /** Lone codes are compared each with each, unless they make more pairs than this. */
  codePairs: 16,
  /** A field of more words, such as a description, gets no weights for them: they would outvote everything else. */
  weightedWords: 40,
  /** A value of more words is a description and no variant, since anything may differ in it. */
  variantWords: 4,
  /** Two values that share less than half of what they say are different ones. */
  unlikeValues: 0.5,
  /** What a slip of one character leaves of an exact value: more than half, and clearly less than all. */
  afterTypo: 0.75,
  /** A text of more words than this describes a thing, and does not name it. */
  titleWords: 20,
  /** An encoder skips longer fields, since its time grows with the text and a description adds little. */
  encodedChars: 200,
};

/** How a join finds a reference row's name inside a row's text. The prior was trained with these values. */
export const MENTIONS = {
  /** So many words of a row are read, and of a name. More are a description. */
  rowWords: 96,
  nameWords: 24,
  /** What a short form, a slip or another language's form leaves of a word. Under four letters leave less. */
  otherForm: 0.8,
  /** A run of words pays this share of the weight of strangers within it, and this for each step back in the name. */
  intrusion: 0.7,
  reversal: 0.05,
  /** In ranking candidates, a town or country counts for this share of its weight: enough to part namesakes. */
  detailShare: 0.5,
  /** A row looks up the pairs of so many of its words. */
  pairedWords: 28,
  /** It reads so many postings of those, ranks so many records by their names, and keeps these. */
  search: { budget: 400, shortlist: 32, neighbours: 3 },
};

/** Bounds on the search for candidates. Raising one finds more matches, and takes longer. */
export const BLOCKING = {
  /** Up to this many records, a table can afford every key. */
  largeTable: 50_000,
  /** Training allows for this many look-alikes, and so can see no more. */
  mostLookAlikes: 8,
  /** A key in more records than this tells too little on its own to be indexed. */
  largestGroup: 2000,
  /** No record keeps more neighbours. A larger entity is still joined, through chains of them. */
  mostNeighbours: 64,
  /** A query of `lookup` or `join` keeps so many at least: the five that are listed, and one since an entity may take two. */
  queryNeighbours: 6,
  /** Neighbours this similar are kept beyond the usual number. */
  veryClose: 0.8,
  /** Keys come from the first characters and words of each field, so that a long description cannot drown a title. */
  headChars: 120,
  headWords: 24,
  /** Even in a large table, a record with no more words than this needs every key that it can get, and its trigrams. */
  fewWords: 4,
  /** Where keys leave a smaller share of records in doubt, pairs of common words cost more to index than they find. */
  fewInDoubt: 0.01,
  /** Keys of two words are made of this many of a record's rarest common words. */
  pairedWords: 6,
  /** Beyond the first few, a large table pairs them only where chance seldom would. */
  alwaysPaired: 4,
  /** A record meets at most this many others through one exact key. */
  exactReach: 200,
  /** A record that shares this much of the weight of the keys read stays on the shortlist, as it may be very close. */
  promising: 0.3,
  /** Records whose sketches are less alike share next to nothing. */
  leastBySketch: 0.15,
  /** By meaning, a record is compared with a window of others on each side in so many orders, and keeps the nearest. */
  orderings: 32,
  window: 64,
  nearest: 4,
  /** Without complete labels, blocking allows for entities of this size. Larger ones are joined through chains. */
  assumedEntitySize: 8,
  /** Blocking makes room for the look-alikes of all but this share of training's matches. */
  outranked: 0.01,
  /** The least similarity must save this share of the pairs for each share of the matches that it loses. */
  priceOfAMatch: 3,
  /** It loses this share of them at most. Many are found still, as a record's best neighbour or through a chain. */
  dissimilar: 0.04,
  /** Fewer matches would not show how unlike some are. */
  fewestMatches: 500,
};

/** Learned blocking keys, and the set cover that chooses them. */
export const KEYS = {
  /** A set is learned for each of these sizes, since larger tables need narrower keys. The last serves all beyond. */
  setSizes: [100_000, 1_000_000, 10_000_000],
  /** A set of keys serves tables up to this many times its size: about halfway, by ratio, to the next. */
  setReach: 3,
  /** A value's start or end: a year, or enough of a name to be telling and little enough to outlast most typos. */
  partChars: 4,
  /** A record that has the values for less than this share of the keys is in doubt: it would lose many matches. */
  leastShare: 0.15,
  /** Fewer matches would not show the rare ways in which duplicates differ, and more would add little. */
  fewestMatches: 1200,
  mostMatches: 16_384,
  /** Work is counted in keys made and looked up. Comparing a record with another takes as long as this many. */
  workOfAPair: 50,
  /** The guess on a sample has only the easy matches. A lower price gives wider keys, which find the others. */
  workOfAPairInSample: 8,
  /** Once enough is covered, a key must cover this share of the matches for each unit of its work. */
  leastMerit: 0.00025,
  /** A key that covers fewer matches was fitted to chance. */
  fewestCovered: 2,
  /** The least that keys must cover, and the most work that they may take. Where they meet neither, words do better. */
  aim: { share: 0.99, mostWork: 130 },
  aimWithHeavyErrors: { share: 0.98, mostWork: 350 },
  /** No match is left out for being doubtful in a larger table if its log-odds are above this. */
  mostLogOddsAsked: 4,
  /** Enough entities to see a key that brings one stranger in a million records. */
  sampledEntities: 20_000,
  sampledKeys: 32_768,
  /** Conjunctions grow with the cube of this, so a wide table offers only its best terms. */
  mostTerms: 40,
  /** A key that holds for a smaller share of the matches is not worth its entry. */
  leastAgreeing: 0.05,
  /** A key that two records share with no more chance than this needs no further term. */
  narrowEnough: 1e-9,
  /** Up to so many others of a record's own kind, such as its household, do not grow with the table. */
  nearOthers: 0.5,
  /** One shared value seldom makes two records this similar. So many pairs show how often they are. */
  alike: 0.4,
  judgedPairs: 200,
};

/** The solver, and learning from complete labels. */
export const SVM = {
  /** A margin of 1 is about 95% sure, until the data say otherwise. */
  marginLogOdds: 3,
  /** A freer setting must lower the loss by this share to be preferred. */
  clearGain: 0.01,
  /** Added to each column's deviation, so that one which is nearly always the same is not blown up. */
  leastDeviation: 0.1,
  /** Lets the bias move with little penalty, though the solver treats it as one more weight. */
  biasFreedom: 16,
  /** The solver stops after this many passes over the rows, divided by its tolerance. */
  effort: 12,
  /** Decisions that differ by less log-odds than this are told apart by chance alone. */
  blur: 0.5,
  /** More numbers than this in the matrix cost time and add no accuracy. */
  cells: 5_000_000,
  /** From the simplest: no weights for words, then ever freer ones. Cross-validation chooses. */
  settings: [
    { cost: 0.001, sparseFreedom: 0 },
    { cost: 0.001, sparseFreedom: 4 },
    { cost: 0.001, sparseFreedom: 20 },
    { cost: 0.005, sparseFreedom: 10 },
  ],
  /** A source counts as distinct if that would cost less than this share of the matches. */
  toleratedLoss: 0.03,
  /** With complete labels, far more than this share of the best-scored pairs are listed. */
  plainlyIncomplete: 0.75,
  /** Within a large entity each record is listed with this many others, or its pairs would swamp the rest. */
  listedPartners: 10,
  /** A join of two large groups is judged on this many of its pairs. */
  judgedPerJoin: 1024,
  /** An encoder must add this much F1, since any change to the features moves it that far by chance. */
  encoderGain: 0.01,
  /** The rival SVM's choices. Its fifty weights need these rows from each thinned copy, and these of each kind. */
  rivalSettings: [0.001, 0.01].map((cost) => ({ cost, sparseFreedom: 0 })),
  rivalRows: 3000,
  fewestForRivals: 30,
};

/** Words that get a weight of their own. */
export const TOKENS = {
  /** A word that fewer entities have would teach nothing about new records, and could give a record away. */
  leastEntities: 3,
  /** Keeps a model's file to about a megabyte. */
  most: 20_000,
  /** Records are in no meaningful order, so the first are a sample, and one this large has every word that matters. */
  sampledRecords: 50_000,
  /** A word that moves the odds by less than 1% is not worth its line in the model. */
  smallestWeight: 0.01,
};

/** The part of the pair SVM that decides clear pairs by itself. */
export const CHEAP_STAGE = {
  /** Fewer matches or non-matches would not show the rare pairs that it gets wrong. */
  fewestOfAKind: 1200,
  /** The cheap features' weights need no more pairs than this. */
  rows: 12_000,
  /** Less regularised than the whole SVM, since these few weights must do by themselves. */
  settings: [{ cost: 0.03, sparseFreedom: 0 }],
  /** The whole SVM takes those weights at this share of their size. More leaves the other features too little say. */
  share: 0.4,
  /** Each bound may add this share to the SVM's mistakes, net of those that it mends. */
  mostHarm: { cut: 0.04, sure: 0.02 },
  /** The SVM is taken to make this many more mistakes for each match, as it would on other tables. */
  unseenMistakes: 0.03,
  /** Pairs within these log-odds of even get every feature, since their exact odds matter to rivals and clusters. */
  narrowestBound: 1.5,
  /** The guess on a sample lacks the hard matches that would have shown the need for wider bounds. */
  narrowestInSample: 3,
};

/** Learning from a guess, with few labels or none. docs/prior.md has the method. */
export const FEW_LABELS = {
  /** Labelling waits for these fits, and guessed labels would gain nothing from more numbers in the matrix. */
  cells: 2_000_000,
  /** With this many labels of each kind, they and the guess are trusted alike. */
  halfTrusted: 15,
  /** With fewer labels, weights for words would only repeat the guess's mistakes. */
  fewestForWords: 50,
  /** How free those weights are: the middle of what cross-validation chooses from with complete labels. */
  wordFreedom: 10,
  /** A guess at these log-odds, 1 in 50 of being wrong, counts for three quarters of a sure one. */
  sureLogOdds: 4,
  /** A model is surer than the guesses that it learned from. This share of its log-odds was right on unseen tasks. */
  guessedSlope: 0.65,
  /** Rounds after the prior's own guess. More let errors grow. */
  mostRounds: 2,
  /** A guess still grows if it joins this share of the records anew. */
  growing: 0.05,
  /** The share of the prior's weight that a feature keeps at least, so that no guess makes a conflict free. */
  floor: 0.5,
  /** The labels move the guess as far as their likelihood outweighs this pull, which takes a few surprises. */
  pullOfGuess: 2,
  /** A source is free of duplicates unless this share of the best matches say otherwise, since a few are wrong. */
  toleratedSurplus: 0.1,
  /** The best are the first few and a share of the likely. Among the rest, look-alikes pass for second partners. */
  fewMatches: 12,
  bestShare: 0.4,
  /** Even where matches are rare and noisy, one in so many has this probability. */
  sure: 0.85,
  matchesPerSure: 10,
  /** Look-alikes alone seldom give this many likely pairs for each record. */
  plainlyMatched: 0.2,
  /** For their context, groups are joined down to this level, just above that of records which are wholly unlike. */
  leastLevel: 0.02,
  /** With few labels or none, larger tables than this are learned from through a sample. */
  learnedWhole: 75_000,
  /** So many records are drawn. With their neighbours they make a sample from which a model learns all that it can. */
  sampledRecords: 8000,
  /** Besides its closest, a drawn record brings those that are this similar: its own kind, and not strangers. */
  similar: 0.4,
  /** The sample's pairs are scored several times over, so each record keeps only this many of the less similar. */
  sampleNeighbours: 6,
};

/** Learning to join. docs/join.md has the method. */
export const JOINING = {
  /** A row's candidates share its odds, so one that fits two alike has under a half for each. It takes one, and is flagged. */
  threshold: 0.35,
  /** A guess that is learned from must be likelier than not, or nearly so. */
  guessed: 0.45,
  /** So many rows of a large table are learned from, and as many of the labelled ones. */
  sampledRows: 3000,
  /** How often the pair SVM is fitted to the guess of the one before. */
  rounds: 3,
  /** The guess trusts that a row has no match by the share of such rows, to this power: only where nearly all have none. */
  doubtOfNone: 8,
  /** Where all the matches are known, so many of a row's closest other candidates are learned from. */
  nonMatches: 3,
};

/** The sample that an audit draws, and what is assumed of the misses that it cannot see. docs/review.md has the method. */
export const AUDIT = {
  /** The share of a sample that is of matches. Eighty of 150 hold a precision of 90% to 7 points. */
  matchShare: 8 / 15,
  /** So many records are searched again by their words, for the misses that a large table's blocking never offers. */
  searchedRecords: 20_000,
  /** The first stratum of non-matches has this many pairs for each match, and a few at least. Each later one has twice as many. */
  firstStratum: 1 / 32,
  fewestInStratum: 4,
  /** So many strata get equal shares of the sample. Later ones get ever less, since an answer there is nearly always no. */
  evenStrata: 7,
  /** Before any answer, the log-odds of a miss in the first stratum are normal with this mean and deviation. */
  start: { mean: -0.5, deviation: 3 },
  /** And their fall from one stratum to the next is log-normal. A lower median expects more misses far down. */
  fall: { median: 1.2, deviation: 0.3 },
  /** A stratum's own answers count as much as that curve once they are this many. */
  curveAnswers: 30,
  /** How far the misses stray from the curve in all, as a deviation of their log. */
  misfit: 0.2,
  /** Misses that no search finds are this share of the others, times a squared exponential: mostly few, at times more than all. */
  unseen: 0.1,
  /** They are reckoned as if this share of the true matches were missed besides, since even a clean result has some. */
  leastMissed: 0.04,
  /** Another threshold is advised if it should add this much F1, and is no worse unless a chance this small came up. */
  worthChanging: 0.01,
  adviceRisk: 0.1,
};

/** Average linkage. */
export const CLUSTERING = {
  /** A pair that blocking never offered counts as this much of a non-match, so that one link cannot merge groups. */
  unseenWeight: 0.5,
  /** So many count for each record of the smaller group, since a record has only so many neighbours. */
  unseenPerRecord: 3,
  /** Joins are worked out down to this level even if the threshold is higher, for reports to show near misses. */
  leastLevel: 0.03,
};
