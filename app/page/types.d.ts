// Names for the types that the service's OpenAPI document gives. `make lint` writes that file.

type Schemas = import("../../build/page/api").components["schemas"];

type Instance = Schemas["Instance"];
type Plant = Schemas["LineInstance"];
type SetUp = Schemas["LineRequest"];
type Rule = NonNullable<Instance["rules"]>[number];
type Model = Schemas["Model"];
type Job = Schemas["Job"];
type Result = Schemas["Result"];
type SolvedJob = Job & { result: Result };
type Value = string | number | boolean;

type Standing = Schemas["Standing"];
type Board = Omit<Schemas["Board"], "saved"> & { saved: SetUp };
type Week = Schemas["Week"];
type Plan = Schemas["Plan"];
type Moved = Schemas["Moved"];
type Lane = Schemas["Lane"] & { colours?: Map<string, string>; titles?: string[] };
type DeskLine = Omit<Schemas["DeskLine"], "instance"> & { instance: Instance };
type JobLine = DeskLine & { solver: Schemas["Options"]; has_surplus: boolean };

type Line = import("./lines/line.js").Line;
type Desk = import("./desk/desk.js").Desk;
type JobDesk = Desk & { job: SolvedJob; solved: JobLine; verdict: Promise<any> };
type Source = import("./reading/source.js").Source;

/** What a planner is typing. The service says whether it is valid. */
type Typing = Record<string, any>;
type Query = Record<string, string | number | boolean | string[] | null | undefined>;
type Child = Node | string | number | false | null | undefined | Child[];
type Properties<Target> = { [Name in keyof Target]?: Target[Name] extends string ? string | number : Target[Name] };
type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
type Choice = string | number | [value: string | number, text: string];

/** What the service needs to know of a line to read what is typed about it. */
interface Vocabulary {
  known: Map<string, Value[]>;
  start_time?: string | null;
  time_zone?: string | null;
}

declare const Plotly: {
  react(node: HTMLElement, traces: object[], layout: object, settings: object): Promise<PlotlyChart>;
};

interface PlotlyChart {
  on(event: "plotly_click", listener: (click: { points: { pointIndex: number[] }[] }) => void): void;
}
