// A day of spacing rules and paint batches as a Timefold model. See timefold.py, which writes its input.
// Each position is an entity. A list variable, which is the usual model of a sequence, makes far fewer moves a second.

import ai.timefold.solver.core.api.domain.entity.PlanningEntity;
import ai.timefold.solver.core.api.domain.solution.*;
import ai.timefold.solver.core.api.domain.valuerange.ValueRangeProvider;
import ai.timefold.solver.core.api.domain.variable.PlanningVariable;
import ai.timefold.solver.core.api.score.buildin.hardsoft.HardSoftScore;
import ai.timefold.solver.core.api.score.calculator.IncrementalScoreCalculator;
import ai.timefold.solver.core.api.score.director.ScoreDirector;
import ai.timefold.solver.core.api.solver.SolverFactory;
import ai.timefold.solver.core.config.heuristic.selector.move.factory.MoveIteratorFactoryConfig;
import ai.timefold.solver.core.config.localsearch.LocalSearchPhaseConfig;
import ai.timefold.solver.core.config.localsearch.decider.acceptor.LocalSearchAcceptorConfig;
import ai.timefold.solver.core.config.localsearch.decider.forager.LocalSearchForagerConfig;
import ai.timefold.solver.core.config.score.director.ScoreDirectorFactoryConfig;
import ai.timefold.solver.core.config.solver.SolverConfig;
import ai.timefold.solver.core.impl.heuristic.move.AbstractMove;
import ai.timefold.solver.core.impl.heuristic.selector.move.factory.MoveIteratorFactory;
import java.time.Duration;
import java.util.*;
import java.util.stream.Stream;

public class Sequencing {
    /** `options` has a bit for each spacing rule that picks it. */
    public static final class Car {
        final int model = input.nextInt(), colour = input.nextInt();
        final long options = input.nextLong();
    }

    record Rule(int most, int span, int penalty) {}

    @PlanningEntity
    public static class Slot {
        public int position;
        @PlanningVariable public Car car;
    }

    @PlanningSolution
    public static class Day {
        @ProblemFactCollectionProperty @ValueRangeProvider public List<Car> cars = new ArrayList<>();
        @PlanningEntityCollectionProperty public List<Slot> slots = new ArrayList<>();
        @PlanningScore public HardSoftScore score;
    }

    static final Scanner input = new Scanner(System.in);
    // The first rule is the longest run: a limit on the cars that have the colour of the one before.
    static final List<Rule> rules = new ArrayList<>();
    static final List<Car> previous = new ArrayList<>();
    static int changeCost;

    /** Keeps a count for each window, and changes only those that hold a position whose marks have changed. */
    public static class Calculator implements IncrementalScoreCalculator<Day, HardSoftScore> {
        List<Slot> slots;
        long[] marks;
        int[][] counts; // [rule][the window's last position]
        int hard, soft;

        public void resetWorkingSolution(Day day) {
            slots = day.slots;
            marks = new long[previous.size() + slots.size()];
            counts = new int[rules.size()][marks.length];
            hard = 0;
            soft = changeCost * (marks.length - Math.max(1, previous.size()));
            update(0, marks.length);
        }

        public void afterVariableChanged(Object slot, String variable) {
            int position = previous.size() + ((Slot) slot).position;
            update(position, Math.min(marks.length, position + 2));
        }

        Car at(int position) {
            return position < previous.size() ? previous.get(position) : slots.get(position - previous.size()).car;
        }

        void update(int from, int to) {
            int colour = from > 0 ? at(from - 1).colour : -1;
            for (int position = from; position < to; position++) {
                Car car = at(position);
                long now = car.options << 1 | (car.colour == colour ? 1 : 0);
                for (long changed = now ^ marks[position]; changed != 0; changed &= changed - 1) {
                    int rule = Long.numberOfTrailingZeros(changed);
                    count(rule, position, (now >> rule & 1) == 1 ? 1 : -1);
                }
                marks[position] = now;
                colour = car.colour;
            }
        }

        void count(int number, int position, int step) {
            Rule rule = rules.get(number);
            int[] count = counts[number];
            int excess = 0, stop = Math.min(marks.length, position + rule.span);
            for (int last = Math.max(position, Math.max(previous.size(), rule.span - 1)); last < stop; last++) {
                excess += count[last] + Math.max(step, 0) > rule.most ? step : 0;
                count[last] += step;
            }
            hard += number == 0 ? excess : 0;
            soft += excess * rule.penalty - (number == 0 && position >= previous.size() ? step * changeCost : 0);
        }

        public HardSoftScore calculateScore() { return HardSoftScore.of(-hard, -soft); }

        public void beforeEntityAdded(Object slot) {}
        public void afterEntityAdded(Object slot) {}
        public void beforeVariableChanged(Object slot, String variable) {}
        public void beforeEntityRemoved(Object slot) {}
        public void afterEntityRemoved(Object slot) {}
    }

    /** Swaps two cars, or reverses the stretch between them. */
    static class Exchange extends AbstractMove<Day> {
        final List<Slot> slots;
        final int first, last, pairs;

        Exchange(List<Slot> slots, Random random) {
            boolean reverses = random.nextInt(3) == 0;
            int distance = 1 + random.nextInt(Math.min(reverses ? 20 : slots.size(), slots.size() - 1));
            this.slots = slots;
            first = random.nextInt(slots.size() - distance);
            last = first + distance;
            pairs = reverses ? (distance + 1) / 2 : 1;
        }

        public boolean isMoveDoable(ScoreDirector<Day> director) {
            return pairs > 1 || slots.get(first).car.model != slots.get(last).car.model;
        }

        protected void doMoveOnGenuineVariables(ScoreDirector<Day> director) {
            for (int pair = 0; pair < pairs; pair++) {
                Slot left = slots.get(first + pair), right = slots.get(last - pair);
                Car car = left.car;
                place(director, left, right.car);
                place(director, right, car);
            }
        }

        static void place(ScoreDirector<Day> director, Slot slot, Car car) {
            director.beforeVariableChanged(slot, "car");
            slot.car = car;
            director.afterVariableChanged(slot, "car");
        }
    }

    public static class Exchanges implements MoveIteratorFactory<Day, Exchange> {
        public long getSize(ScoreDirector<Day> director) { return Integer.MAX_VALUE; }

        public Iterator<Exchange> createOriginalMoveIterator(ScoreDirector<Day> director) {
            return createRandomMoveIterator(director, new Random(0));
        }

        public Iterator<Exchange> createRandomMoveIterator(ScoreDirector<Day> director, Random random) {
            return Stream.generate(() -> new Exchange(director.getWorkingSolution().slots, random)).iterator();
        }
    }

    public static void main(String[] arguments) {
        int seconds = input.nextInt();
        changeCost = input.nextInt();
        for (int left = input.nextInt(); left > 0; left--) rules.add(new Rule(input.nextInt(), input.nextInt(), input.nextInt()));
        for (int left = input.nextInt(); left > 0; left--) previous.add(new Car());
        Day day = new Day();
        while (input.hasNextInt()) {
            Slot slot = new Slot();
            slot.position = day.slots.size();
            day.cars.add(slot.car = new Car());
            day.slots.add(slot);
        }
        LocalSearchPhaseConfig search = new LocalSearchPhaseConfig()
            .withMoveSelectorConfig(new MoveIteratorFactoryConfig().withMoveIteratorFactoryClass(Exchanges.class))
            .withAcceptorConfig(new LocalSearchAcceptorConfig().withLateAcceptanceSize(Integer.valueOf(arguments[0])))
            .withForagerConfig(new LocalSearchForagerConfig().withAcceptedCountLimit(1));
        SolverConfig config = new SolverConfig()
            .withSolutionClass(Day.class)
            .withEntityClasses(Slot.class)
            .withPhases(search)
            .withScoreDirectorFactory(new ScoreDirectorFactoryConfig().withIncrementalScoreCalculatorClass(Calculator.class))
            .withTerminationSpentLimit(Duration.ofSeconds(seconds));
        Day best = SolverFactory.<Day>create(config).buildSolver().solve(day);
        StringBuilder answer = new StringBuilder("\n" + -best.score.softScore());
        for (Slot slot : best.slots) answer.append(" ").append(slot.car.model);
        System.out.println(answer);
    }
}
