-- The riders of a bicycle hire firm. Their rides are in MariaDB.
CREATE TABLE riders (id integer PRIMARY KEY, name text NOT NULL, plan text NOT NULL);
INSERT INTO riders VALUES
  (1, 'Farid', 'annual'),
  (2, 'Greta', 'annual'),
  (3, 'Hana', 'day pass'),
  (4, 'Iñaki', 'day pass');
ANALYZE riders;
