import { importSource } from "../scripts/import-source.mjs";
import { fieldgrade, judge, ratioOf, show } from "./support.mjs";

const load = () => importSource("src/node/host.ts", "src/physics/model/model.ts", "src/physics/sensitivity/adjoint.ts");

export async function heat() {
  const { loadStudy, Model, adjoint } = await load();
  const gradientOf = (loadCase, points, ...more) => {
    const profile = `materials.fgm.conductivity.a2={along: z, points: ${points}, value: 1.2 kV/mm}`;
    const only = [
      "geometry.refinement=1",
      "constraints=null",
      "quantities={peakField: {type: maxTangentialField, curve: xlpe_fgm, window: 2 mm}, losses: {type: jouleEnergy}}",
    ];
    const { cases, variables } = loadStudy("studies/joint-type-test.yaml", [
      profile,
      ...only,
      `cases.${loadCase}.time.steps=40`,
      ...more,
    ]);
    const model = new Model(
      cases[loadCase],
      variables.filter(({ group }) => group === "a2").map(({ parameter }) => parameter),
    );
    return () => adjoint(model.solve());
  };
  for (const [loadCase, ...grid] of [["switchingSame", "cases.switchingSame.time.firstStep=10 µs"], ["reversal"]]) {
    const prescribed = gradientOf(loadCase, 1, ...grid, "heat=null", "temperature=50 °C");
    judge(
      `a coupled gradient over an uncoupled one: ${loadCase}`,
      ratioOf(gradientOf(loadCase, 1, ...grid), prescribed, 5),
      "",
      { most: 3 },
    );
  }
  judge("256 variables over 1, coupled", ratioOf(gradientOf("reversal", 256), gradientOf("reversal", 1)), "", {
    most: 1.2,
  });
}

export function showcase() {
  const { seconds, result } = fieldgrade("optimize", "studies/joint-type-test.yaml");
  judge("the type test, with its finer check and report", seconds, "s", { most: 120 });
  judge(
    "limits that do not hold on the finer mesh",
    result.limits.filter(({ holds, finerValue }) => !holds || !finerValue).length,
    "",
    { most: 0 },
  );
}

export async function periodic() {
  const { loadStudy, Model } = await load();
  const [closed, single] = ["periodic", "dc"].map(
    (start) => new Model(loadStudy("studies/stator-bar.yaml", [`start=${start}`, "time.steps=200"]).cases[""], []),
  );
  show("periods solved for the stator bar", closed.solve().integrator.periods + 1);
  judge(
    "its time over that of one period",
    ratioOf(
      () => closed.solve(),
      () => single.solve(),
      3,
    ),
    "",
    { most: 10 },
  );
}
