"""Mapped classes with a relationship, a validator and an engine of the project's own."""

import enum

from sqlalchemy import ForeignKey, create_engine, select
from sqlalchemy.orm import (DeclarativeBase, Mapped, mapped_column, relationship, sessionmaker,
                            validates)

engine = create_engine("sqlite:///store.db")
SessionLocal = sessionmaker(bind=engine)


class Base(DeclarativeBase):
    pass


class Status(enum.Enum):
    OPEN = 1
    PAID = 2


class Customer(Base):
    __tablename__ = "customer"
    id: Mapped[int] = mapped_column(primary_key=True)
    email: Mapped[str]
    orders: Mapped[list["Order"]] = relationship(back_populates="customer")

    @validates("email")
    def check_email(self, key, address):
        if "@" not in address:
            raise ValueError("that is no address")
        return address

    def is_regular(self):
        return "regular" if len(self.orders) > 1 else "new"


class Order(Base):
    __tablename__ = "orders"
    id: Mapped[int] = mapped_column(primary_key=True)
    total: Mapped[int] = mapped_column(default=0)
    status: Mapped[Status]
    customer_id: Mapped[int] = mapped_column(ForeignKey("customer.id"))
    customer: Mapped[Customer] = relationship(back_populates="orders")


def cancel(session, order_id):
    order = session.get(Order, order_id)
    if order is None or order.status is Status.PAID:
        return
    session.delete(order)
    session.commit()


def largest_order():
    with SessionLocal() as session:
        order = session.scalars(select(Order).order_by(Order.total.desc())).first()
        if order is None:
            return 0
        return order.total
