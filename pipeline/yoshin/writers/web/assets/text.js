import { byId, study } from "./dom.js";
import { change, view } from "./state.js";

// Japanese, then English. {0} and {1} stand for values.
const TEXTS = {
  studyKicker: ["建物被害の推計（実際の被害数ではありません）", "Building damage: model estimates, not counts"],
  howBad: ["{0}回の地震による被害（全{1}棟中）", "After {0} earthquakes, of {1} buildings"],
  howBadOne: ["この地震による被害（全{1}棟中）", "After this earthquake, of {1} buildings"],
  howBadShares: ["被害を受ける建物の割合（面積による平均）", "Share of buildings damaged, averaged by area"],
  about: ["入力データ・前提・出典", "Inputs, assumptions and credits"],
  roughly: ["約", "about"],
  range: ["90%の幅", "90% range"],
  alone: ["本震のみ", "Mainshock alone"],
  withUnit: ["{0}（{1}）", "{0} ({1})"],
  allCaveats: ["前提と限界をすべて見る（{0}件）", "All {0} caveats"],
  notEstimated: ["推計なし", "not estimated"],
  added: [
    "余震によって、損害は本震のみの場合より約{0}%増えます。",
    "Aftershocks add about {0}% to the mainshock's loss.",
  ],
  addedByOthers: [
    "前震と余震によって、損害は本震のみの場合より約{0}%増えます。",
    "The other shocks add about {0}% to the mainshock's loss.",
  ],
  addedLittle: [
    "本震以外の地震による損害の増加は1%未満です。",
    "The other shocks add under 1% to the mainshock's loss.",
  ],
  where: ["市町村別の被害", "By municipality"],
  search: ["名称・メッシュコード", "Name or code"],
  searchName: ["名称", "Name"],
  notFound: ["該当する市町村・メッシュはありません。", "No municipality or cell matches."],
  save: ["CSV保存", "Save CSV"],
  name: ["市町村", "Municipality"],
  show: ["表示する量", "Show"],
  buildingClass: ["建物の区分", "Buildings"],
  by: ["単位", "By"],
  cells: ["メッシュ", "Cells"],
  municipalities: ["市町村", "Municipalities"],
  prefectures: ["都道府県", "Prefectures"],
  prefecture: ["都道府県", "Prefecture"],
  municipalitiesTab: ["市町村別", "Municipalities"],
  prefecturesTab: ["都道府県別", "Prefectures"],
  studiedPart: ["対象地域内の市町村の合計", "Sums over the municipalities in the region"],
  as: ["割合・棟数", "As"],
  ratio: ["割合", "Ratios"],
  count: ["棟数", "Counts"],
  some: ["{0}棟", "{0}"],
  perCell: ["{0}メッシュあたりの推計値です。", "Estimated, in each {0} cell."],
  damagedArea: ["被害地域", "Damaged area"],
  wholeRegion: ["全域", "Whole region"],
  shakingOf: ["揺れの対象", "Shaking of"],
  all: ["すべての建物", "All buildings"],
  wood_pre1971: ["木造 1970年以前", "Wood, before 1971"],
  wood_1971_80: ["木造 1971–80年", "Wood, 1971–80"],
  wood_post1980: ["木造 1981年以降", "Wood, since 1981"],
  wood_1981_90: ["木造 1981–90年", "Wood, 1981–90"],
  wood_1991_2000: ["木造 1991–2000年", "Wood, 1991–2000"],
  wood_post2000: ["木造 2001年以降", "Wood, since 2001"],
  rc_pre1971: ["RC造 1970年以前", "Concrete, before 1971"],
  rc_1971_80: ["RC造 1971–80年", "Concrete, 1971–80"],
  rc_post1980: ["RC造 1981年以降", "Concrete, since 1981"],
  nonwood_pre1971: ["非木造 1970年以前", "Not wood, before 1971"],
  nonwood_1971_80: ["非木造 1971–80年", "Not wood, 1971–80"],
  nonwood_post1980: ["非木造 1981年以降", "Not wood, since 1981"],
  faults: ["断層", "Faults"],
  sites: ["地点", "Sites"],
  stations: ["観測点", "Stations"],
  tiles: ["地理院地図（要通信）", "GSI map (online)"],
  highest: ["市町村内の最大値です。", "The highest in each municipality."],
  ifBuilt: [
    "建物のない山地にも色がつきます。被害の多さは「棟数」でご覧ください。",
    "Empty land is coloured too. Choose Counts to see where the damage is.",
  ],
  noData: ["データなし", "No data"],
  outside: ["対象地域外", "Land not studied"],
  faultKey: ["断層（太線は上端）", "Fault; bold top edge"],
  surfaceKey: ["震源域", "Source area"],
  extentKey: ["震源域（向きは不明）", "Source; strike unknown"],
  pointKey: ["点震源", "Point source"],
  mainshock: ["本震", "Mainshock"],
  aftershock: ["余震", "Aftershock"],
  foreshock: ["前震", "Foreshock"],
  previous: ["前の地震", "Previous event"],
  next: ["次の地震", "Next event"],
  lossSoFar: ["ここまでの損害率 {0}", "Loss ratio so far {0}"],
  after: ["{1}回中{0}回目の地震の後", "after event {0} of {1}"],
  afterAll: ["すべての地震の後", "after the whole sequence"],
  afterOne: ["地震の後", "after the earthquake"],
  meshCode: ["メッシュコード", "Mesh code"],
  ground: ["地盤 AVS30", "Ground (AVS30)"],
  filled: ["（補間）", " (filled in)"],
  distance: ["断層までの距離", "Distance to fault"],
  buildings: ["棟数", "Buildings"],
  noBuildings: ["建物なし", "no buildings"],
  reported: ["報告 {0}", "counted {0}"],
  reportedSoFar: ["報告 ≥{0}", "counted ≥{0}"],
  reportsKey: [
    "「報告」は市町村が数えた棟数で、≥は調査中です。",
    "“Counted” is the municipality's own report; ≥ marks one still under way.",
  ],
  observed: ["観測値", "observed"],
  coarser: [
    "送れる大きさにするため、{1}メッシュの結果を{0}メッシュに平均して表示しています。",
    "To stay small enough to send, this page averages the {1} results onto a {0} mesh.",
  ],
  someSteps: [
    "{1}回の地震のうち{0}回を表示しています。被害にはすべての地震が含まれます。",
    "The stepper shows {0} of the {1} events; the damage includes them all.",
  ],
  assumptions: ["前提と限界", "Assumptions and limits"],
  inputs: ["入力データ（SHA-256）", "Inputs (SHA-256)"],
  notes: ["入力についての注記（英語）", "Notes on the inputs"],
  credits: ["手法と出典", "Method and credits"],
  method: [
    "距離減衰式：{0}。地盤増幅：{1}。震度：藤本・翠川(2005)。",
    "Attenuation: {0}. Amplification: {1}. Intensity: Fujimoto & Midorikawa (2005).",
  ],
  matsuoka_midorikawa_1994: ["松岡・翠川(1994)", "Matsuoka & Midorikawa (1994)"],
  fujimoto_midorikawa_2006: ["藤本・翠川(2006)", "Fujimoto & Midorikawa (2006)"],
  curves: ["被害関数：{0}", "Damage curves: {0}."],
  sources: [
    "yoshin付属のデータの出典：気象庁（震源・市町村界）、堀川(2005)（断層）、防災科研J-SHIS（地盤）、住民基本台帳（世帯数）、総務省統計局（国勢調査、住宅・土地統計調査）。地図：Leaflet、背景：国土地理院。",
    "Data that comes with yoshin: Japan Meteorological Agency (hypocentres, borders), Horikawa 2005 (fault), NIED J-SHIS (ground), Basic Resident Register (households), Statistics Bureau (census, Housing and Land Survey). Map: Leaflet; background: GSI.",
  ],
  madeWith: ["yoshin {0} で作成。", "Made with yoshin {0}."],
  printed: ["表は先頭の10件です。", "The table shows its first ten rows."],
  map: ["地図。矢印キーで移動、Enterキーで中心の値を表示します。", "Map. Arrow keys pan; Enter reads out the centre."],
  printedFewer: ["表は先頭の7件です。", "The table shows its first seven rows."],
  outlookTitle: ["今後の見通し（{0}）", "What may yet happen, {0}"],
  notYet: ["見通し（非公式）", "Unofficial forecast"],
  toPast: ["これまでの被害", "Damage so far"],
  whereNext: ["市町村別の見通し", "By municipality"],
  within: ["期間", "Within"],
  window: ["{1}の{0}の見通し", "Forecast for the {0} {1}"],
  anywhere: ["対象地域のどこかで起こる確率です。", "Chances are for anywhere in the region."],
  anywhereInArea: ["区域内のどこかで起こる確率です。", "Anywhere in each area."],
  aboutMeans: [
    "平均はまれな大地震に左右され、95%値（超える確率が5%の棟数）を上回ることもあります。まず確率をご覧ください。",
    "Read them first: rare large shocks carry the mean, so it can exceed the 95th percentile (passed 1 time in 20).",
  ],
  meanOf: ["平均\u00a0{0}棟", "mean\u00a0{0}"],
  p95Of: ["95%値\u00a0{0}棟", "95th\u00a0pct\u00a0{0}"],
  shocks: ["地震の規模", "Shocks"],
  orMore: ["M{0}以上", "Mj\u00a0{0}+"],
  shockChance: ["起こる確率", "Chance of any"],
  shockMean: ["平均回数", "Mean number"],
  scenariosKicker: [
    "想定地震ごとの推計（起こりやすさは考慮していません）",
    "Model estimates. How likely each scenario is plays no part",
  ],
  scenarioLead: [
    "{0}の想定のうち、各市町村で損害率が最も大きいもの",
    "Of {0} scenarios, the one that hurts each municipality most",
  ],
  scenario: ["最悪の想定", "Worst scenario"],
  // What depends on the study: the quantities' labels and units, and any sentence that names a grade.
  ...study.texts,
  ...study.forecastTexts,
};

export function say(key, ...values) {
  const text = Object.hasOwn(TEXTS, key) ? TEXTS[key][view.lang === "ja" ? 0 : 1] : key;
  return text.replace(/\{(\d)\}/g, (_, index) => values[index]);
}

// From a pair of Japanese and English, or null.
export const inLanguage = (pair) => pair?.[view.lang === "ja" ? 0 : 1];

// A label with its unit, unless its figures carry that themselves.
export function withUnit(key) {
  const { isConsequence, inYen } = study.quantities?.[key] ?? {};
  return isConsequence && !inYen ? say("withUnit", say(key), say(`${key}Unit`)) : say(key);
}

export const sentences = (parts) => parts.join(view.lang === "ja" ? "" : " ");

export function translatePage() {
  document.documentElement.lang = view.lang;
  document.title = study.title[view.lang];
  byId("title").textContent = study.title[view.lang];
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = say(node.dataset.text);
  for (const node of document.querySelectorAll("[data-label]")) {
    node.setAttribute("aria-label", say(node.dataset.label));
    if (node.matches("input")) node.placeholder = say(node.dataset.label);
  }
  const other = view.lang === "ja" ? "en" : "ja";
  const textContent = { ja: "日本語", en: "English" }[other];
  Object.assign(byId("language"), { textContent, lang: other, onclick: () => change({ lang: other }) });
}
